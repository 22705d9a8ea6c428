import type { Entry } from "../../files/entry.js";
import type { Bytes } from "../../system/bytes.js";
import { Context, type Program } from "../../system/context.js";
import { reasonOf } from "../../system/errors.js";
import type { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";
import { Search } from "./search.js";
import { type Settings, settingsOf } from "./settings.js";

/** Goes through grep's operands, and the folders below them. */
class Walk {
  hasSelected = false;
  hasFailed = false;
  readonly #search: Search;
  /** The inodes of the folders that are being walked. */
  readonly #above = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly settings: Settings,
  ) {
    this.#search = new Search(context, settings);
  }

  /** With no name, it searches the current folder and leaves `./` out of the names. */
  *visit(name: Bytes | undefined, isOperand: boolean): Task {
    const { context, settings } = this;
    const { options, operands } = settings;
    if (this.hasSelected && options.quiet) return;
    if (context.step(20)) yield* context.pause();
    const showsName = settings.showsNames ?? (operands.length > 1 || !isOperand);
    const isStdin = isOperand && name === "-";
    const shown = isStdin ? (options.label ?? "(standard input)") : (name ?? ".");
    const tested = isOperand ? shown : shown.slice(shown.lastIndexOf("/") + 1);
    try {
      if (isStdin) return yield* this.#read(context.stdin, shown, showsName);
      const entry = context.stat(shown, isOperand || Boolean(options.follow));
      if (entry.kind === "directory") {
        if (settings.folders === "skip" || (name !== undefined && settings.excludesFolder(tested))) return;
        if (settings.folders === "recurse") return yield* this.#descend(name, entry);
      } else {
        const skipsDevices = options.devices ? options.devices === "skip" : !isOperand && !options.follow;
        if (entry.kind === "symlink" || (entry.kind !== "file" && skipsDevices) || settings.excludesFile(tested))
          return;
      }
      yield* this.#read(context.open(shown === "-" ? "./-" : shown), shown, showsName);
    } catch (error) {
      const reason = reasonOf(error);
      if (isOperand || !settings.excludesFile(tested)) this.#fail(`${shown}: ${reason}`);
    }
  }

  #fail(message: Bytes): void {
    this.hasFailed = true;
    if (!this.settings.options.noMessages) this.context.warn(message);
  }

  *#descend(name: Bytes | undefined, { inode }: Entry): Task {
    if (this.#above.has(inode)) {
      if (!this.settings.options.noMessages) this.context.warn(`${name}: warning: recursive directory loop`);
      return;
    }
    const prefix = name === undefined ? "" : name.replace(/(?<!\/)\/*$/, "/");
    const children = this.context.list(name ?? ".");
    this.#above.add(inode);
    for (const child of children) yield* this.visit(prefix + child, false);
    this.#above.delete(inode);
  }

  *#read(reader: Reader, name: Bytes, showsName: boolean): Task {
    const { context } = this;
    const { output, options, most } = this.settings;
    const inode = reader.stream.file?.entry.inode;
    let count = 0;
    try {
      if (output === "lines" && most > 1 && inode !== undefined && inode === context.stdout.stream.file?.entry.inode) {
        return this.#fail(`${name}: input file is also the output`);
      }
      count = yield* this.#search.run(reader, name, showsName);
      // Unless it is asked to stop early, grep reads all of its standard input, so that the writer gets no SIGPIPE.
      const drains = reader === context.stdin && !options.quiet && output !== "matched" && output !== "unmatched";
      if (count === most) reader.seekBack();
      else while (drains && (yield* reader.chunk()));
    } catch (error) {
      this.#fail(`${name}: ${reasonOf(error)}`);
    } finally {
      reader.close();
    }
    this.hasSelected ||= count > 0;
    if (output === "count") context.print(`${showsName ? name + (options.nullAfterName ? "\0" : ":") : ""}${count}\n`);
    if (output === (count > 0 ? "matched" : "unmatched")) context.print(name + (options.nullAfterName ? "\0" : "\n"));
  }
}

/** GNU grep. */
export function* grep(context: Context): Task<number> {
  const settings = yield* settingsOf(context);
  if (settings.hasNothingToDo) return 1;
  const walk = new Walk(context, settings);
  const fallback = settings.folders === "recurse" ? undefined : "-";
  for (const name of settings.operands.length > 0 ? settings.operands : [fallback]) yield* walk.visit(name, true);
  if (walk.hasSelected && settings.options.quiet) return 0;
  return walk.hasFailed ? 2 : walk.hasSelected ? 0 : 1;
}

/** `egrep` and `fgrep`, which start grep with an option. */
export function grepWith(option: Bytes): Program {
  return ({ args, inherited }) => new Context("grep", [option, ...args], inherited).start(grep);
}
