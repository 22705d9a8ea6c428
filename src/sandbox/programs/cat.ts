import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { fail, showName } from "./gnu/messages.js";
import { eachChunk, eachInput } from "./gnu/operands.js";

const parse = defineOptions({
  options: {
    all: "-A --show-all",
    numberText: "-b --number-nonblank",
    e: "-e",
    ends: "-E --show-ends",
    number: "-n --number",
    squeeze: "-s --squeeze-blank",
    t: "-t",
    tabs: "-T --show-tabs",
    unbuffered: "-u",
    controls: "-v --show-nonprinting",
  },
});

function visible(char: Bytes): Bytes {
  const code = char.charCodeAt(0);
  const low = code & 127;
  return (
    (code > 127 ? "M-" : "") +
    (low < 32 || low === 127 ? `^${String.fromCharCode(low ^ 64)}` : String.fromCharCode(low))
  );
}

/** Prints its inputs one after another. */
export const cat: Program = (context) => {
  const { options, operands, given } = parse(context);
  const { all, e, t, numberText } = options;
  let [number, blanks, atStart] = [0, 0, true];
  const decorate = (piece: Bytes): Bytes => {
    context.step(3);
    const isBlank = atStart && piece === "\n";
    blanks = isBlank ? blanks + 1 : 0;
    if (options.squeeze && blanks > 1) return "";
    const isNumbered = atStart && (numberText ? !isBlank : options.number);
    atStart = piece.endsWith("\n");
    let text = all || e || t || options.controls ? piece.replace(/[^\t\n -~]/g, visible) : piece;
    if (all || t || options.tabs) text = text.replaceAll("\t", "^I");
    if (all || e || options.ends) text = text.replace(/(\r?)\n/, (_end, before) => (before ? "^M$\n" : "$\n"));
    return isNumbered ? `${String(++number).padStart(6)}\t${text}` : text;
  };
  return eachInput(context, operands, (reader, name) => {
    const [input, output] = [reader.stream.file, context.stdout.stream.file];
    if (input && input.entry.inode === output?.entry.inode && input.position < input.entry.size) {
      fail(`${showName(context, name)}: input file is output file`);
    }
    return eachChunk(reader, (chunk) => {
      context.print(given.length > 0 ? chunk.replace(/[^\n]*\n|[^\n]+/g, decorate) : chunk);
      context.stdout.flush();
    });
  });
};
