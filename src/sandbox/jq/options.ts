import type { Style } from "./json.js";

/** A command line that jq does not take. */
export class Misuse {
  constructor(
    readonly message: string,
    /** An option that this jq does not have. */
    readonly option?: string,
  ) {}
}

const SHORT: Record<string, string> = {
  ...{ n: "null-input", R: "raw-input", s: "slurp", f: "from-file", e: "exit-status", V: "version" },
  ...{
    r: "raw-output",
    j: "join-output",
    c: "compact-output",
    a: "ascii-output",
    S: "sort-keys",
    M: "monochrome-output",
  },
};
const SWITCHES = new Set([...Object.values(SHORT), "raw-output0", "unbuffered"]);
const NAMING = /^(arg|argjson|rawfile|slurpfile)$/;

/** What a command line asks of jq. */
export interface Options {
  /** The long names of the options that take no value. */
  switches: Set<string>;
  style: Style;
  /** The program, or its file, and then the input files. */
  operands: string[];
  /** What `--arg` and its kin give, each behind its option. */
  named: [option: string, name: string, given: string][];
  positional: [option: "arg" | "argjson", given: string][];
}

/** Reads the arguments of jq. */
export function readOptions(args: string[]): Options {
  const options: Options = { switches: new Set(), style: { indent: "  " }, operands: [], named: [], positional: [] };
  const { switches, style, operands } = options;
  const rest = [...args];
  let [gathering, ended]: ["arg" | "argjson" | undefined, boolean] = [undefined, false];
  const value = (option: string) => {
    const given = rest.shift();
    if (given === undefined) throw new Misuse(`--${option} needs more arguments`);
    return given;
  };
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (ended || !/^-[-a-zA-Z]/.test(arg)) {
      if (gathering && operands.length > 0) options.positional.push([gathering, arg]);
      else operands.push(arg);
      continue;
    }
    for (const option of arg.startsWith("--")
      ? [arg.slice(2)]
      : [...arg.slice(1)].map((letter) => SHORT[letter] ?? arg)) {
      if (option === "") ended = true;
      else if (option === "tab") style.indent = "\t";
      else if (option === "indent") style.indent = " ".repeat(Math.max(0, Math.min(Number(value(option)), 7)));
      else if (option === "args" || option === "jsonargs") gathering = option === "args" ? "arg" : "argjson";
      else if (NAMING.test(option)) options.named.push([option, value(option), value(option)]);
      else if (SWITCHES.has(option)) switches.add(option);
      else throw new Misuse(`Unknown option ${arg}`, arg);
      if (option === "compact-output") style.indent = "";
    }
  }
  Object.assign(style, { sortKeys: switches.has("sort-keys"), ascii: switches.has("ascii-output") });
  return options;
}
