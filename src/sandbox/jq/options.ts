import { encode } from "../system/bytes.js";
import { Failure, Unsupported } from "../system/errors.js";
import type { Style } from "./json.js";

const SHORT: Record<string, string> = {
  n: "null-input",
  R: "raw-input",
  s: "slurp",
  f: "from-file",
  e: "exit-status",
  V: "version",
  r: "raw-output",
  j: "join-output",
  c: "compact-output",
  a: "ascii-output",
  S: "sort-keys",
  M: "monochrome-output",
};
/** The options of the real jq that this one lacks. */
const LACKING =
  /^(-[CLbh]|color-output|stream(-errors)?|seq|help|binary|argfile|build-configuration|run-tests|debug-.*)$/;
const SWITCHES = new Set([...Object.values(SHORT), "raw-output0", "unbuffered"]);
const NAMING = /^(arg|argjson|rawfile|slurpfile)$/;

/** What a command line asks of jq. */
export interface Options {
  /** The long names of the options that take no value. */
  switches: Set<string>;
  style: Style;
  /** The program, or its file, and then the input files. */
  operands: string[];
  /** The values of `--arg`, `--argjson`, `--rawfile` and `--slurpfile`. */
  named: [option: string, name: string, given: string][];
  positional: [option: "arg" | "argjson", given: string][];
}

function misuse(message: string): never {
  throw new Failure(encode(message), 2);
}

/** Reads the arguments of jq. They do not follow `getopt`, because some options take two values. */
export function readOptions(args: string[]): Options {
  const options: Options = { switches: new Set(), style: { indent: "  " }, operands: [], named: [], positional: [] };
  const { switches, style, operands } = options;
  const rest = [...args];
  let [gathering, ended]: ["arg" | "argjson" | undefined, boolean] = [undefined, false];
  const value = (option: string) => rest.shift() ?? misuse(`--${option} needs more arguments`);
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (ended || !/^-[-a-zA-Z]/.test(arg)) {
      if (gathering && operands.length > 0) options.positional.push([gathering, arg]);
      else operands.push(arg);
      continue;
    }
    for (const option of arg.startsWith("--")
      ? [arg.slice(2)]
      : [...arg.slice(1)].map((letter) => SHORT[letter] ?? `-${letter}`)) {
      if (option === "") ended = true;
      else if (option === "tab") style.indent = "\t";
      else if (option === "indent") {
        const width = Number.parseInt(value(option), 10) || 0;
        if (width < -1 || width > 7) misuse("--indent takes a number between -1 and 7");
        style.indent = width < 0 ? "\t" : " ".repeat(width);
      } else if (option === "args" || option === "jsonargs") gathering = option === "args" ? "arg" : "argjson";
      else if (NAMING.test(option)) options.named.push([option, value(option), value(option)]);
      else if (SWITCHES.has(option)) switches.add(option);
      else if (LACKING.test(option)) throw new Unsupported(encode(`jq ${option.startsWith("-") ? option : arg}`));
      else misuse(`Unknown option ${arg}`);
      if (option === "compact-output") style.indent = "";
    }
  }
  Object.assign(style, { sortKeys: switches.has("sort-keys"), ascii: switches.has("ascii-output") });
  return options;
}
