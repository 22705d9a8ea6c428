import type { Command, CommandNode, CompoundList } from "unbash";
import type { Bytes } from "../../system/bytes.js";
import { Unsupported } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import type { Lists } from "../builtins/builtin.js";
import { invoke } from "../builtins/invoke.js";
import { BadSyntax, Return } from "../control.js";
import { FieldSink } from "../expand/sinks.js";
import { expandElements, expandInto, expandText } from "../expand/words.js";
import type { Shell } from "../state/shell.js";
import { quoteIfNeeded } from "../syntax/quote.js";
import { piecesOf } from "../syntax/word.js";
import { isAssociative, runAssignment, runTemporaryAssignment, trace } from "./assignments.js";
import { nest, runTrap } from "./lifetime.js";
import { Redirections } from "./redirections.js";

/** Runs the body of a function. */
type RunBody = (shell: Shell, body: CommandNode | CompoundList) => Task<number>;

const LOCAL_TRAPS = ["ERR", "RETURN"];
const DECLARES = new Set(["declare", "typeset", "local", "export", "readonly"]);

function* callFunction(shell: Shell, [name = "", ...args]: Bytes[], runBody: RunBody): Task<number> {
  const called = shell.functions.get(name);
  if (!called) return 127;
  const { args: outerArgs, frames, source, position, loops, traps } = shell;
  const hidden = traps.size > 0 ? LOCAL_TRAPS.filter((trap) => traps.has(trap) && !shell.passesOn(trap)) : [];
  if (hidden.length > 0) shell.traps = new Map([...traps].filter(([trap]) => !hidden.includes(trap)));
  shell.frames = [...frames, { name, isFunction: true, file: called.source.file, line: shell.lineHere() }];
  shell.args = args;
  shell.source = called.source;
  shell.loops = 0;
  shell.variables.push("function");
  const bytes = args.reduce((sum, arg) => sum + arg.length + 8, 0);
  try {
    shell.variables.hold(bytes);
    nest(shell);
    let status: number;
    try {
      status = yield* runBody(shell, called.node.body);
    } catch (error) {
      if (!(error instanceof Return)) throw error;
      status = error.status;
    }
    if (shell.traps.has("RETURN")) yield* runTrap(shell, "RETURN");
    return status;
  } finally {
    shell.nesting--;
    shell.variables.hold(-bytes);
    shell.variables.pop();
    shell.options = shell.frames.at(-1)?.options ?? shell.options;
    Object.assign(shell, { args: outerArgs, frames, source, position, loops });
    for (const trap of hidden)
      if (!shell.traps.has(trap)) shell.traps = new Map(shell.traps).set(trap, traps.get(trap) ?? "");
  }
}

/** Expands a command's words. The lists among the arguments of `declare` and its kin go into `lists`. */
function* expandCommand(shell: Shell, { name, args }: Command, lists: Lists): Task<Bytes[]> {
  const sink = new FieldSink(shell);
  if (name) yield* expandInto(shell, name, sink);
  for (const arg of args) {
    if (arg.type === "Word") {
      yield* expandInto(shell, arg, sink);
      continue;
    }
    const { value, index } = arg;
    const subscript = index ? `[${index.text}]` : "";
    const start = `${arg.name}${subscript}${arg.append ? "+=" : "="}`;
    if (value.type === "Word") sink.addField(start + (yield* expandText(shell, piecesOf(value, "assignment"))));
    else if (DECLARES.has(name?.text ?? "")) {
      const associative = sink.fields.some((field) => /^-\w*A/.test(field)) || isAssociative(shell, arg.name);
      lists.set(sink.fields.length, yield* expandElements(shell, value, associative));
      sink.addField(start);
    } else if (/^(eval|let|alias)$/.test(name?.text ?? "")) sink.addField(arg.text);
    else throw new BadSyntax("unexpected token '('");
  }
  return sink.fields;
}

/** Runs a simple command. With `isLast`, its shell ends after it, so nothing needs to be undone. */
export function* runSimpleCommand(shell: Shell, node: Command, isLast: boolean, runBody: RunBody): Task<number> {
  const { name, prefix, redirects } = node;
  if (name && shell.aliases.has(name.text) && shell.options.has("expand_aliases")) throw new Unsupported("aliases");
  shell.substitutionStatus = undefined;
  const lists: Lists = new Map();
  const argv = name ? yield* expandCommand(shell, node, lists) : [];
  const [first] = argv;
  const hasScope = first !== undefined && prefix.length > 0;
  const redirections = redirects.length > 0 ? new Redirections(shell) : undefined;
  if (hasScope) shell.variables.push("command");
  try {
    for (const item of prefix) {
      if (item.type === "Assignment") yield* (hasScope ? runTemporaryAssignment : runAssignment)(shell, item);
    }
    if (first !== undefined && shell.options.has("xtrace")) {
      yield* trace(shell, argv.map((word) => quoteIfNeeded(word, shell.utf8) || "''").join(" "));
    }
    // The assignments in front of a command do not apply to its redirections.
    const hidden = hasScope && redirections ? shell.variables.hideScope() : undefined;
    try {
      if (redirections && !(yield* redirections.apply(redirects))) return 1;
    } finally {
      hidden?.();
    }
    if (first === undefined) return shell.substitutionStatus ?? 0;
    if (shell.functions.has(first)) return yield* callFunction(shell, argv, runBody);
    if (isLast || first === "exec" || (first === "command" && argv[1] === "exec")) redirections?.keep();
    return yield* invoke(shell, argv, lists);
  } finally {
    shell.lastArgument = (lists.has(argv.length - 1) ? argv.at(-1)?.slice(0, -1) : argv.at(-1)) ?? "";
    redirections?.undo();
    if (hasScope) shell.variables.pop();
  }
}
