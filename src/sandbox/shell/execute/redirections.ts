import type { HereDoc, Redirect, Redirection } from "unbash";
import type { HandleMode } from "../../files/handles.js";
import type { Bytes } from "../../system/bytes.js";
import { reasonOf } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { PipeReader, type Stream } from "../../system/streams.js";
import { findPath, openStream } from "../../system/system.js";
import { ShellError } from "../control.js";
import { expandText, expandWords } from "../expand/words.js";
import { assign, parseReference, readText } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { documentPieces, piecesFor, piecesOf } from "../syntax/word.js";

const MAX_DESCRIPTOR = 1023;

/** A redirection that cannot be made. Its command fails, and the script goes on. */
class Refused {
  constructor(readonly message: Bytes) {}
}

function modeOf(operator: Redirect["operator"]): HandleMode {
  if (operator === "<") return { read: true };
  if (operator === "<>") return { read: true, write: true, create: true };
  const append = operator.endsWith(">>");
  return { write: true, create: true, append, truncate: !append };
}

function open(shell: Shell, name: Bytes, operator: Redirect["operator"]): Stream {
  const mode = modeOf(operator);
  if (mode.truncate && operator !== ">|" && shell.options.has("noclobber") && findPath(shell, name)?.kind === "file") {
    throw new Refused(`${name}: cannot overwrite existing file`);
  }
  if (/^\/dev\/(tcp|udp)\//.test(name)) shell.system.run.notes.lack(`bash's ${name.slice(0, 8)}`);
  try {
    return openStream(shell, name, mode);
  } catch (error) {
    throw new Refused(`${name}: ${reasonOf(error)}`);
  }
}

function* documentText(shell: Shell, document: HereDoc): Task<Bytes> {
  const { operator, body, delimiter } = document;
  const text = () => {
    const whole = body.text === "" || body.text.endsWith("\n") ? body.text : `${body.text}\n`;
    return operator === "<<-" ? whole.replace(delimiter?.quoted ? /(?<![^\n])\t+/g : /(?<![^\n]|\\\n)\t+/g, "") : whole;
  };
  if (delimiter?.quoted) return text();
  return yield* expandText(
    shell,
    piecesFor(document, () => documentPieces(text())),
  );
}

/** The redirections of one command, and what is needed to undo them. */
export class Redirections {
  #saved: [fd: number, stream: Stream | undefined][] = [];

  constructor(private readonly shell: Shell) {}

  #set(fd: number, stream: Stream | undefined): void {
    if (fd > MAX_DESCRIPTOR) throw new Refused(`${fd}: Bad file descriptor`);
    this.#saved.push([fd, this.shell.replaceStream(fd, stream)]);
  }

  /** Applies `{name}>file`, which picks a free descriptor and outlasts its command. */
  #setNamed(name: string, stream: Stream | undefined): void {
    const { shell } = this;
    let fd = 10;
    if (stream) {
      while (shell.fds[fd]) fd++;
      if (fd > MAX_DESCRIPTOR) throw new Refused("cannot duplicate fd: Too many open files");
      assign(shell, parseReference(shell, name) ?? { name }, String(fd));
    } else {
      const value = readText(shell, name) ?? "";
      if (!/^\d{1,3}$/.test(value)) throw new Refused(`${name}: ambiguous redirect`);
      fd = Number(value);
    }
    shell.replaceStream(fd, stream)?.release();
  }

  *#add(redirection: Redirection): Task {
    const { shell } = this;
    const { descriptor, operator } = redirection;
    const fd = descriptor?.type === "FileDescriptor" ? descriptor.value : operator.startsWith("<") ? 0 : 1;
    const set = (stream: Stream | undefined) =>
      descriptor?.type === "FileDescriptorVariable" ? this.#setNamed(descriptor.name, stream) : this.#set(fd, stream);
    if (redirection.type === "HereDoc") return set(PipeReader.of(yield* documentText(shell, redirection), shell.meter));
    const { target } = redirection;
    if (!target) throw new Refused("ambiguous redirect");
    if (redirection.type === "HereString") {
      return set(PipeReader.of(`${yield* expandText(shell, piecesOf(target))}\n`, shell.meter));
    }
    const [name, another] = yield* expandWords(shell, [target]);
    if (name === undefined || another !== undefined) throw new Refused(`${target.text}: ambiguous redirect`);
    if (operator.endsWith("&")) {
      if (name === "-") return set(undefined);
      const [, from, moves] = /^(\d+)(-?)$/.exec(name) ?? [];
      if (from) {
        if (Number(from) === fd && descriptor?.type !== "FileDescriptorVariable") return;
        const stream = shell.fds[Number(from)];
        if (!stream) throw new Refused(`${from}: Bad file descriptor`);
        set(stream);
        if (moves) shell.replaceStream(Number(from), undefined)?.release();
        return;
      }
      if (operator === "<&" || fd !== 1 || !name) throw new Refused(`${target.text}: ambiguous redirect`);
    }
    const stream = open(shell, name, redirection.operator);
    set(stream);
    if (operator.includes("&")) this.#set(2, stream);
  }

  /** Returns false, after a message, if one of them fails. */
  *apply(redirections: readonly Redirection[]): Task<boolean> {
    try {
      for (const redirection of redirections) yield* this.#add(redirection);
      return true;
    } catch (error) {
      if (!(error instanceof Refused || (error instanceof ShellError && !error.fatal))) throw error;
      this.shell.warn(error.message);
      return false;
    }
  }

  /** Makes them last, as `exec` does. */
  keep(): void {
    for (const [, stream] of this.#saved.splice(0)) stream?.release();
  }

  undo(): void {
    for (const [fd, stream] of this.#saved.splice(0).reverse()) {
      this.shell.replaceStream(fd, stream)?.release();
      stream?.release();
    }
  }
}
