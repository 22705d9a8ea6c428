// AssemblyScript, compiled to the WASI module guard.wasm. It calls WASI directly and needs no library.
import { decide } from "./decide";
import { fd_read, fd_write } from "./wasi_snapshot_preview1";

const CHUNK = 16384;
/** One I/O vector (address, length), then the count of bytes that were read or written. */
const vector = memory.data(12);

function readInput(): string {
  const chunk = new ArrayBuffer(CHUNK);
  const parts: string[] = [];
  store<usize>(vector, changetype<usize>(chunk));
  store<i32>(vector, CHUNK, 4);
  while (fd_read(0, vector, 1, vector + 8) === 0 && load<i32>(vector, 8) > 0) {
    parts.push(String.UTF8.decodeUnsafe(changetype<usize>(chunk), load<i32>(vector, 8)));
  }
  return parts.join("");
}

function print(text: string): void {
  const bytes = String.UTF8.encode(text);
  store<usize>(vector, changetype<usize>(bytes));
  store<i32>(vector, bytes.byteLength, 4);
  fd_write(1, vector, 1, vector + 8);
}

export function _start(): void {
  print(decide(readInput()));
}
