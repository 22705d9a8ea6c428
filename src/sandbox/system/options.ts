import type { Bytes } from "./bytes.js";
import { Failure, Unsupported } from "./errors.js";

/** The options of a program. */
interface Declaration<Options> {
  /**
   * The options that we implement. Each lists its spellings, and ends in ` =` if it needs a value or in ` =?` if it may
   * have one attached: `{ quiet: "-q --quiet --silent", lines: "-n --lines =", color: "--color =?" }`.
   */
  options: Options;
  /** All other spellings that GNU's program has. Using one is a named gap. `--help` and `--version` are implied. */
  lacking?: string;
  /** The exit status for an option that GNU's program refuses too. The default is 1. */
  usageStatus?: number;
  /** Whether the first operand ends the options, as for `env` and `xargs`. */
  stopAtOperand?: boolean;
}

/** A command line, parsed. */
export interface Parsed<Options> {
  /** The last value of each option that was given: `true` for a switch, and "" for an optional value that is absent. */
  options: { [Key in keyof Options]?: Options[Key] extends `${string} =${string}` ? Bytes : true };
  /** Every option in the order given, for those that repeat or override each other. */
  given: { key: keyof Options; value: Bytes | undefined }[];
  operands: Bytes[];
}

interface Option {
  /** `undefined` for one that we lack. */
  key: string | undefined;
  value: "none" | "required" | "optional";
}

function spellingsOf({ options, lacking = "" }: Declaration<Record<string, string>>): Map<string, Option> {
  const spellings = new Map<string, Option>();
  for (const spelling of `--help --version ${lacking}`.trim().split(/\s+/)) {
    spellings.set(spelling, { key: undefined, value: "none" });
  }
  for (const [key, text] of Object.entries(options)) {
    const option: Option = {
      key,
      value: text.endsWith(" =") ? "required" : text.endsWith(" =?") ? "optional" : "none",
    };
    for (const spelling of text.split(" ")) if (spelling.startsWith("-")) spellings.set(spelling, option);
  }
  return spellings;
}

/** Makes a parser that follows GNU's `getopt_long`: clusters, attached values, abbreviations, and options after operands. */
export function defineOptions<const Options extends Record<string, string>>(
  declaration: Declaration<Options>,
): (program: { name: Bytes; args: readonly Bytes[] }) => Parsed<Options> {
  let known: Map<string, Option> | undefined;
  return ({ name, args }) => {
    known ??= spellingsOf(declaration);
    const spellings = known;
    const options: Record<string, Bytes | true> = {};
    const given: Parsed<Options>["given"] = [];
    const operands: Bytes[] = [];
    let at = 0;

    const refuse = (message: string): never => {
      throw new Failure(`${message}\nTry '${name} --help' for more information.`, declaration.usageStatus);
    };
    const add = (spelling: string, { key, value: kind }: Option, attached: Bytes | undefined) => {
      if (key === undefined) throw new Unsupported(`${name} ${spelling}`);
      if (kind === "none" && attached !== undefined) refuse(`option '${spelling}' doesn't allow an argument`);
      const value = kind === "required" ? (attached ?? args[at++]) : attached;
      if (kind === "required" && value === undefined) {
        const isLong = spelling.startsWith("--");
        refuse(
          isLong ? `option '${spelling}' requires an argument` : `option requires an argument -- '${spelling[1]}'`,
        );
      }
      options[key] = kind === "none" ? true : (value ?? "");
      given.push({ key, value });
    };
    const addLong = (word: Bytes) => {
      const split = word.indexOf("=");
      const typed = split < 0 ? word : word.slice(0, split);
      const fits = [...spellings].filter(([each]) => (spellings.has(typed) ? each === typed : each.startsWith(typed)));
      const [spelling, option] = fits[0] ?? refuse(`unrecognized option '${word}'`);
      if (fits.some(([, other]) => other.key !== option.key)) refuse(`option '${typed}' is ambiguous`);
      add(spelling, option, split < 0 ? undefined : word.slice(split + 1));
    };
    const addCluster = (word: Bytes) => {
      for (let index = 1; index < word.length; index++) {
        const spelling = `-${word[index]}`;
        const option = spellings.get(spelling) ?? refuse(`invalid option -- '${word[index]}'`);
        add(spelling, option, (option.value !== "none" && word.slice(index + 1)) || undefined);
        if (option.value !== "none") return;
      }
    };

    for (let word = args[at++]; word !== undefined && word !== "--"; word = args[at++]) {
      if (word.startsWith("--")) addLong(word);
      else if (word.length > 1 && word.startsWith("-")) addCluster(word);
      else {
        operands.push(word);
        if (declaration.stopAtOperand) break;
      }
    }
    return { options: options as Parsed<Options>["options"], given, operands: operands.concat(args.slice(at)) };
  };
}
