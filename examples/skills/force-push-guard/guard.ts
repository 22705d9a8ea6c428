// AssemblyScript, compiled to the WASI module guard.wasm. It calls WASI directly and needs no library.
import { fd_read, fd_write } from "./wasi_snapshot_preview1";

const CHUNK = 16384;
/** One I/O vector (address, length), then the count of bytes that were moved. */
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

/** The payload's "command", still JSON-escaped. Inside a JSON string the key's quotes would be escaped too. */
function commandOf(payload: string): string {
  const key = '"command":"';
  const start = payload.indexOf(key);
  if (start < 0) return "";
  let end = start + key.length;
  while (end < payload.length && payload.charAt(end) !== '"') end += payload.charAt(end) === "\\" ? 2 : 1;
  return payload.slice(start + key.length, end);
}

function forces(word: string): bool {
  if (word.startsWith("--")) return word === "--force";
  return word.startsWith("+") || (word.startsWith("-") && word.includes("f"));
}

function isForcePush(command: string): bool {
  const spaced = command.replaceAll("\\n", ";").replaceAll("&", ";").replaceAll("|", ";").replaceAll(";", " ; ");
  const words = spaced.split(" ");
  let inGit = false;
  let inPush = false;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (inPush && forces(word)) return true;
    inGit = word !== ";" && (inGit || word === "git");
    inPush = inGit && (inPush || word === "push");
  }
  return false;
}

export function _start(): void {
  const denial = '{"deny":true,"deny_reason":"A force push overwrites shared history. Use --force-with-lease."}';
  print(isForcePush(commandOf(readInput())) ? denial : "{}");
}
