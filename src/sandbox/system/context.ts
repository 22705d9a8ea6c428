import type { Entry } from "../files/entry.js";
import { FileError } from "../files/errors.js";
import type { FileView } from "../files/view.js";
import type { Meter } from "../meter.js";
import type { Run } from "../process.js";
import { type Bytes, decode, encode, isUtf8Locale } from "./bytes.js";
import { Failure, Killed, reasonOf, SIGNAL, Unsupported } from "./errors.js";
import { Reader } from "./reader.js";
import type { Job, Task } from "./scheduler.js";
import { CLOSED, createPipe, drain, type Stream } from "./streams.js";
import { absolutePath, findPath, type Inherited, openStream, statPath } from "./system.js";
import { Writer } from "./writer.js";

/** A program of the sandbox. It returns its exit status. One that never waits can be a plain function. */
export type Program = (context: Context) => Task<number> | number;

/** Programs by name. Each is loaded when it is first used. */
export type ProgramTable = Record<string, () => Promise<Program>>;

/** What a command gets in place of what it would inherit. */
interface Overrides {
  env?: ReadonlyMap<Bytes, Bytes>;
  cwd?: Bytes;
  stdin?: Stream;
  stdout?: Stream;
}

const MAX_OPEN_FILES = 256;

/** All that one start of a program can reach. */
export class Context {
  readonly run: Run;
  readonly meter: Meter;
  /** Takes the paths that `path` makes. */
  readonly files: FileView;
  readonly env: ReadonlyMap<Bytes, Bytes>;
  readonly cwd: Bytes;
  /** True under C.UTF-8, and false under C. */
  readonly utf8: boolean;
  readonly stdin: Reader;
  readonly stdout: Writer;
  #open = new Set<Reader | Writer>();
  #heldBytes = 0;

  constructor(
    readonly name: Bytes,
    readonly args: readonly Bytes[],
    readonly inherited: Inherited,
  ) {
    const { system, env, cwd, fds } = inherited;
    this.run = system.run;
    this.meter = system.run.meter;
    this.files = system.run.files;
    this.env = env;
    this.cwd = cwd;
    this.utf8 = isUtf8Locale((variable) => env.get(variable));
    this.stdin = new Reader(fds[0] ?? CLOSED, this);
    this.stdout = new Writer(fds[1] ?? CLOSED);
  }

  /** Writes to standard output. */
  print(bytes: Bytes): void {
    this.stdout.write(bytes);
  }

  /** Writes to standard error, after what was printed so far. */
  printError(bytes: Bytes): void {
    this.stdout.flush();
    try {
      this.inherited.fds[2]?.write(bytes);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
    }
  }

  /** Writes `name: message` and a newline to standard error. */
  warn(message: Bytes): void {
    this.printError(`${this.name}: ${message}\n`);
  }

  /** Charges for steps. In any loop that input does not bound: `if (context.step()) yield* context.pause()`. */
  step(count = 1): boolean {
    return this.meter.step(count);
  }

  /** Lets other jobs run, and waits until the pipes that this program writes to have room. */
  *pause(): Task {
    yield* this.#drain();
    yield;
  }

  *#drain(): Task {
    for (const stream of this.inherited.fds) if (stream?.full) yield* drain(stream);
    for (const { stream } of this.#open) if (stream.full) yield* drain(stream);
  }

  /** Counts bytes that the program keeps, or gives them back if the count is negative. Its end gives back the rest. */
  hold(bytes: number): void {
    this.#heldBytes += bytes;
    this.meter.hold(bytes);
  }

  /** The time in milliseconds since 1970. */
  now(): number {
    return Date.now() + this.meter.skippedMs;
  }

  sleep(ms: number): Task {
    this.stdout.flush();
    return this.inherited.system.scheduler.sleep(ms);
  }

  /** Waits for a promise, such as that of `run.network`. */
  await<T>(start: () => Promise<T>): Task<T> {
    return this.inherited.system.scheduler.await(this.name, start);
  }

  /** A file name as the path that `files` takes. */
  path(name: Bytes): string {
    return absolutePath(this.inherited, name);
  }

  /** What is at a name. Throws a `FileError`. */
  stat(name: Bytes, follow = true): Entry {
    return statPath(this.inherited, name, follow);
  }

  /** What is at a name, if anything. */
  find(name: Bytes, follow = true): Entry | undefined {
    return findPath(this.inherited, name, follow);
  }

  /** The names in a folder, in byte order. Throws a `FileError`. */
  list(name: Bytes): Bytes[] {
    return this.files
      .list(this.path(name))
      .map((entry) => encode(entry.name))
      .sort();
  }

  #track<T extends Reader | Writer>(stream: Stream, wrap: (release: () => void) => T): T {
    if (this.#open.size >= MAX_OPEN_FILES) throw new FileError("EMFILE");
    // A host's file is read into memory as a whole.
    const size = stream.file?.mode.read ? stream.file.entry.size : 0;
    this.hold(size);
    stream.retain();
    const opened = wrap(() => {
      if (!this.#open.delete(opened)) return;
      this.hold(-size);
      stream.release();
    });
    this.#open.add(opened);
    return opened;
  }

  #reader(stream: Stream): Reader {
    return this.#track(stream, (release) => new Reader(stream, this, release));
  }

  #writer(stream: Stream): Writer {
    return this.#track(stream, (release) => new Writer(stream, release));
  }

  /** Opens a file to read, or standard input for `-`. Throws a `FileError`; for a folder, the first read does. */
  open(name: Bytes): Reader {
    return name === "-" ? this.stdin : this.#reader(openStream(this.inherited, name, { read: true }));
  }

  /** Opens a file to write, and empties it unless `append` is set. Throws a `FileError`. */
  create(name: Bytes, append = false): Writer {
    return this.#writer(openStream(this.inherited, name, { write: true, create: true, append, truncate: !append }));
  }

  #inherit({ env = this.env, cwd = this.cwd, stdin, stdout }: Overrides): Inherited {
    this.stdout.flush();
    const fds = [...this.inherited.fds];
    if (stdin) fds[0] = stdin;
    if (stdout) fds[1] = stdout;
    return { ...this.inherited, env, cwd, fds };
  }

  /** Runs a command to its end. If there is no such program, this says so, notes the gap and returns 127. */
  execute(argv: readonly Bytes[], overrides: Overrides = {}): Task<number> {
    return this.inherited.system.launch(argv, this.#inherit(overrides), this.name);
  }

  /** Starts a command beside this program. */
  spawn(argv: readonly Bytes[], overrides: Overrides = {}): Job {
    const inherited = this.#inherit(overrides);
    const { system, fds } = inherited;
    for (const stream of fds) stream?.retain();
    const { name } = this;
    function* run(): Task<number> {
      try {
        yield;
        return yield* system.launch(argv, inherited, name);
      } finally {
        for (const stream of fds) stream?.release();
      }
    }
    return system.scheduler.spawn(run());
  }

  /** Starts a command whose output this program reads. Close the reader, then wait for `job.finished()`. */
  readFrom(argv: readonly Bytes[]): { reader: Reader; job: Job } {
    const [input, stdout] = createPipe(this.meter);
    return { reader: this.#reader(input), job: this.spawn(argv, { stdout }) };
  }

  /** Starts a command whose input this program writes. Close the writer, then wait for `job.finished()`. */
  writeTo(argv: readonly Bytes[]): { writer: Writer; job: Job } {
    const [stdin, output] = createPipe(this.meter);
    return { writer: this.#writer(output), job: this.spawn(argv, { stdin }) };
  }

  #report(error: unknown): number {
    if (error instanceof Unsupported) {
      this.run.notes.lack(decode(error.feature));
      this.warn(`the sandbox lacks ${error.feature}`);
      return 2;
    }
    const failure = error instanceof Failure ? error : new Failure(reasonOf(error));
    if (failure.message) this.warn(failure.message);
    return failure.status;
  }

  /** Runs a program in this context, and cleans up after it. */
  *start(program: Program): Task<number> {
    try {
      let status: number;
      try {
        const result = program(this);
        status = typeof result === "number" ? result : yield* result;
      } catch (error) {
        status = this.#report(error);
      }
      for (const opened of this.#open) if (opened instanceof Writer) opened.flush();
      this.stdout.flush();
      if (this.stdout.stream.full) yield* drain(this.stdout.stream);
      return status;
    } catch (error) {
      // A closed pipe ends only this program. Any other signal was sent to the whole job.
      if (error instanceof Killed && error.signal === SIGNAL.PIPE) return 128 + error.signal;
      return this.#report(new Failure(`write error: ${reasonOf(error)}`));
    } finally {
      for (const { stream } of this.#open) stream.release();
      this.meter.hold(-this.#heldBytes);
    }
  }
}
