import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Failure, reasonOf, Unsupported } from "../../system/errors.js";
import { defineOptions } from "../../system/options.js";
import type { Task } from "../../system/scheduler.js";
import { printVersion } from "../gnu/version.js";
import { Compiler } from "./compiler.js";
import { unescaped } from "./escapes.js";
import { Machine } from "./machine.js";
import { Parser } from "./parser.js";
import { assign } from "./records.js";
import { Tokens } from "./tokens.js";
import { AwkError } from "./tree.js";
import { Input } from "./values.js";

const parse = defineOptions({
  options: {
    separator: "-F --field-separator =",
    assign: "-v --assign =",
    file: "-f --file =",
    source: "-e --source =",
    version: "-V --version",
    ignored: "-r --re-interval",
  },
  lacking: `-b --characters-as-bytes -c --traditional -C --copyright -d --dump-variables -D --debug -E --exec -g --gen-pot
    -h -i --include -I --trace -l --load -L --lint -M --bignum -N --use-lc-numeric -n --non-decimal-data -o --pretty-print
    -O --optimize -p --profile -P --posix -s --no-optimize -S --sandbox -t --lint-old -W`,
  stopAtOperand: true,
});

/** What a byte of a program can come to take, as a tree and as operations. */
const BYTES_PER_SOURCE_BYTE = 200;

function* readSource(context: Context, name: Bytes): Task<Bytes> {
  try {
    return yield* context.open(name).all();
  } catch (error) {
    throw new Failure(`fatal: cannot open source file \`${name}' for reading: ${reasonOf(error)}`, 2);
  }
}

function* run(machine: Machine): Task<number> {
  const { context, special } = machine;
  const { options, given, operands } = parse(context);
  if (options.version) return printVersion(context, "GNU Awk 5.2.1");
  const sources: Bytes[] = [];
  for (const { key, value = "" } of given) {
    if (key === "file" || key === "source") sources.push(key === "file" ? yield* readSource(context, value) : value);
    if (key === "separator") special.FS.set(unescaped(value, (message) => machine.warn(message)));
    if (key === "assign" && value.includes("=@/")) throw new Unsupported("typed regular expressions in awk");
    if (key === "assign" && !assign(machine, value)) {
      throw new Failure(`\`${value}' argument to \`-v' not in \`var=value' form`, value.includes("=") ? 2 : 1);
    }
  }
  const source = sources.length > 0 ? sources.join("\n") : operands.shift();
  if (source === undefined) throw new Failure("no program was given\nUsage: awk [options] 'program' file ...");
  for (const [name, value] of context.env) special.ENVIRON.table().cell(name).set(new Input(value));
  for (const [index, value] of [context.name, ...operands].entries())
    special.ARGV.table().cell(String(index)).set(new Input(value));
  special.ARGC.set(operands.length + 1);

  context.hold(source.length * BYTES_PER_SOURCE_BYTE);
  context.step(source.length * 8);
  const tree = new Parser(new Tokens(source, (message, line) => machine.warn(message, line))).program();
  const compiler = new Compiler(machine, tree);
  compiler.compile();
  yield* machine.run();
  yield* compiler.redirections.closeAll();
  return machine.exitCode;
}

/** POSIX awk, with most of gawk's additions. */
export function* awk(context: Context): Task<number> {
  const machine = new Machine(context);
  try {
    return yield* run(machine);
  } catch (error) {
    if (!(error instanceof AwkError)) throw error;
    const line = error.line ?? machine.lines[machine.next - 1] ?? 1;
    throw new Failure(`cmd. line:${line}: ${error.status === 2 ? "fatal: " : ""}${error.message}`, error.status);
  }
}
