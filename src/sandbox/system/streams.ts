import { fromLatin1, toLatin1 } from "../encoding.js";
import { FileError } from "../files/errors.js";
import { FileHandle, type Handle } from "../files/handles.js";
import type { Meter } from "../meter.js";
import type { Bytes } from "./bytes.js";
import { Killed, SIGNAL } from "./errors.js";
import type { Task } from "./scheduler.js";

/** The capacity of a pipe on Linux, and the most that one read returns. */
const CHUNK_BYTES = 65_536;

/** How many bytes of copying count as one step. */
export const BYTES_PER_STEP = 64;

/** What a file descriptor refers to. This base class can be neither read nor written. */
export class Stream {
  /** How many descriptors refer to it. */
  users = 0;

  /** The next bytes: "" at the end, or `undefined` if the reader must wait until `readable`. */
  read(): Bytes | undefined {
    throw new FileError("EBADF");
  }

  /** Puts back the end of what was just read. */
  unread(_bytes: Bytes): void {}

  /** Never blocks. A full pipe takes the bytes, and its writer waits at its next pause. */
  write(_bytes: Bytes): void {
    throw new FileError("EBADF");
  }

  get readable(): boolean {
    return true;
  }

  /** Whether its writer should wait. */
  get full(): boolean {
    return false;
  }

  /** Whether its reader has gone. */
  get broken(): boolean {
    return false;
  }

  /** The open file, if it is a file or a folder. */
  get file(): FileHandle | undefined {
    return undefined;
  }

  retain(): this {
    this.users++;
    return this;
  }

  release(): void {
    if (--this.users === 0) this.close();
  }

  protected close(): void {}
}

/** Waits until a stream has room, as a write to a full pipe does. */
export function* drain(stream: Stream): Task {
  if (!stream.full) return;
  while (stream.full && !stream.broken) yield { ready: () => !stream.full || stream.broken };
  if (stream.full) throw new Killed(SIGNAL.PIPE);
}

/** The reading end of a pipe. It holds the bytes that are on their way. */
export class PipeReader extends Stream {
  buffer: Bytes = "";
  ended = false;
  closed = false;
  /** How many bytes were in the pipe when it was closed. */
  lost = 0;
  /** What was put back. It is kept apart, so that reading a long text by lines does not copy the rest each time. */
  #unread: Bytes = "";

  constructor(private readonly meter: Meter) {
    super();
  }

  /** A pipe that holds these bytes and has no writer, as for a here-document. */
  static of(bytes: Bytes, meter: Meter): PipeReader {
    const reader = new PipeReader(meter);
    meter.hold(bytes.length);
    reader.buffer = bytes;
    reader.ended = true;
    return reader;
  }

  override read(): Bytes | undefined {
    if (!this.readable) return undefined;
    const bytes = (this.#unread || this.buffer).slice(0, CHUNK_BYTES);
    if (this.#unread) this.#unread = this.#unread.slice(CHUNK_BYTES);
    else this.buffer = this.buffer.slice(CHUNK_BYTES);
    this.meter.hold(-bytes.length);
    return bytes;
  }

  override unread(bytes: Bytes): void {
    this.meter.hold(bytes.length);
    this.#unread = bytes + this.#unread;
  }

  override get readable(): boolean {
    return this.ended || this.buffer !== "" || this.#unread !== "";
  }

  protected override close(): void {
    this.closed = true;
    this.lost = this.buffer.length;
    this.meter.hold(-this.lost - this.#unread.length);
    this.#unread = "";
    this.buffer = "";
  }
}

/** The writing end of a pipe. */
export class PipeWriter extends Stream {
  constructor(
    private readonly reader: PipeReader,
    private readonly meter: Meter,
  ) {
    super();
  }

  override write(bytes: Bytes): void {
    if (this.reader.closed) throw new Killed(SIGNAL.PIPE);
    this.meter.hold(bytes.length);
    this.meter.step(1 + bytes.length / BYTES_PER_STEP);
    this.reader.buffer += bytes;
    if (this.full) this.meter.pauseDue = true;
  }

  override get full(): boolean {
    return this.reader.buffer.length + this.reader.lost > CHUNK_BYTES;
  }

  override get broken(): boolean {
    return this.reader.closed;
  }

  protected override close(): void {
    this.reader.ended = true;
  }
}

/** The two ends of a new pipe. */
export function createPipe(meter: Meter): [PipeReader, PipeWriter] {
  const reader = new PipeReader(meter);
  return [reader, new PipeWriter(reader, meter)];
}

/** A file, a device, or one of the run's own three streams. */
export class HandleStream extends Stream {
  #unread: Bytes = "";

  constructor(
    private readonly handle: Handle,
    private readonly meter: Meter,
  ) {
    super();
  }

  override read(): Bytes {
    const bytes = this.#unread || toLatin1(this.handle.read(CHUNK_BYTES));
    this.#unread = "";
    return bytes;
  }

  override unread(bytes: Bytes): void {
    this.#unread = bytes + this.#unread;
  }

  override write(bytes: Bytes): void {
    this.meter.step(5 + bytes.length / BYTES_PER_STEP);
    const { file } = this;
    if (file?.mode.write && this.#unread) {
      file.position -= this.#unread.length;
      this.#unread = "";
    }
    this.handle.write(fromLatin1(bytes));
  }

  override get file(): FileHandle | undefined {
    return this.handle instanceof FileHandle ? this.handle : undefined;
  }
}

/** `/dev/null`. */
export class NullStream extends Stream {
  override read(): Bytes {
    return "";
  }

  override write(): void {}
}

/** The open streams of a process, by descriptor. A table is never changed: a redirection makes a new one. */
export type Descriptors = readonly (Stream | undefined)[];

/** Stands for a descriptor that is not open. */
export const CLOSED = new Stream();
