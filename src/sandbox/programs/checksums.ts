import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { fromLatin1 } from "../encoding.js";
import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Reader } from "../system/reader.js";
import type { Task } from "../system/scheduler.js";
import { fail, lack, misuse, showName } from "./gnu/messages.js";
import { eachChunk, eachInput, readLines } from "./gnu/operands.js";

const OPTIONS = {
  binary: "-b --binary",
  text: "-t --text",
  tag: "--tag",
  check: "-c --check",
  ignoreMissing: "--ignore-missing",
  strict: "--strict",
} as const;
const parseGnu = defineOptions({
  options: { ...OPTIONS, quiet: "--quiet", status: "--status" },
  lacking: "-w -z --warn --zero",
});
const parseShasum = defineOptions({
  options: { ...OPTIONS, quiet: "-q --quiet", status: "-s --status", algorithm: "-a --algorithm =" },
  lacking: "-w -U -0 -h -v --warn --UNIVERSAL --01",
});

const HASHES = new Map(
  Object.entries({ MD5: md5, SHA1: sha1, SHA224: sha224, SHA256: sha256, SHA384: sha384, SHA512: sha512 }),
);

function* digestOf(context: Context, reader: Reader, algorithm: string): Task<string> {
  const hash = (HASHES.get(algorithm) ?? lack(`${context.name} with ${algorithm}`)).create();
  yield* eachChunk(reader, (chunk) => {
    context.step(chunk.length / 16);
    hash.update(fromLatin1(chunk));
  });
  return bytesToHex(hash.digest());
}

const escaped = (name: Bytes) => name.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("\r", "\\r");

type Parsed = ReturnType<typeof parseGnu>;

/** Checks the files that a list names. Each line may use any of the `algorithms`. */
function* check(context: Context, reader: Reader, list: Bytes, algorithms: string[], options: Parsed["options"]): Task {
  const counts = { valid: 0, verified: 0, malformed: 0, unread: 0, different: 0 };
  for (const line of yield* readLines(context, reader, "\n")) {
    if (/^(#|\r?$)/.test(line)) continue;
    const [, backslash, tag, tagged, after, before, plain] =
      /^[ \t]*(\\?)(?:(MD5|SHA\d+) ?\((.*)\) ?= ?([\da-fA-F]+)|([\da-fA-F]+)[ \t][ *]?(.+?))\r?$/s.exec(line) ?? [];
    const expected = (before ?? after ?? "").toLowerCase();
    const algorithm = algorithms.find(
      (each) => HASHES.get(each)?.outputLen === expected.length / 2 && (tag ?? each) === each,
    );
    counts[algorithm ? "valid" : "malformed"]++;
    if (!algorithm) continue;
    const typed = tagged ?? plain ?? "";
    const name = backslash
      ? typed.replace(/\\(.)/g, (_typed, char) => (char === "n" ? "\n" : char === "r" ? "\r" : char))
      : typed;
    if (options.ignoreMissing && !context.find(name)) continue;
    let result = "FAILED open or read";
    counts.unread += yield* eachInput(context, [name], function* (input) {
      result = (yield* digestOf(context, input, algorithm)) === expected ? "OK" : "FAILED";
      counts[result === "OK" ? "verified" : "different"]++;
    });
    const isShown = !options.status && !(options.quiet && result === "OK");
    if (isShown) context.print(`${name.includes("\n") ? `\\${escaped(name)}` : name}: ${result}\n`);
  }
  const shown = showName(context, list === "-" ? "standard input" : list);
  if (!counts.valid) fail(`${shown}: no properly formatted checksum lines found`);
  const report = (count: number, one: string, many: string, rest: string) => {
    if (count && !options.status) context.warn(`WARNING: ${count} ${count === 1 ? one : many} ${rest}`);
  };
  report(counts.malformed, "line is", "lines are", "improperly formatted");
  report(counts.unread, "listed file", "listed files", "could not be read");
  report(counts.different, "computed checksum", "computed checksums", "did NOT match");
  if (options.ignoreMissing && !counts.verified) fail(options.status ? "" : `${shown}: no file was verified`);
  if (counts.unread || counts.different || (options.strict && counts.malformed)) fail("");
}

function checksum(context: Context, { options, operands }: Omit<Parsed, "given">, algorithms: string[]): Task<number> {
  const { binary, text, tag, quiet, status, strict, ignoreMissing } = options;
  if (text && (binary || tag)) lack(`${context.name} --text with --binary or --tag`);
  if (options.check ? tag : (quiet ?? status ?? strict ?? ignoreMissing)) {
    misuse(context, "these options cannot be used together");
  }
  if (options.check && (binary || text))
    misuse(context, "--binary and --text are meaningless when verifying checksums");
  const [algorithm = ""] = algorithms;
  return eachInput(context, operands, function* (reader, name) {
    if (options.check) return yield* check(context, reader, name, algorithms, options);
    const [digest, shown] = [yield* digestOf(context, reader, algorithm), escaped(name)];
    const line = tag ? `${algorithm} (${shown}) = ${digest}` : `${digest} ${binary ? "*" : " "}${shown}`;
    context.print(`${shown === name ? "" : "\\"}${line}\n`);
  });
}

const gnuChecksum =
  (algorithm: string): Program =>
  (context) =>
    checksum(context, parseGnu(context), [algorithm]);

/** Prints or checks MD5 sums. */
export const md5sum: Program = gnuChecksum("MD5");

/** Prints or checks SHA-1 sums. */
export const sha1sum: Program = gnuChecksum("SHA1");

/** Prints or checks SHA-256 sums. */
export const sha256sum: Program = gnuChecksum("SHA256");

/** Prints or checks SHA-512 sums. */
export const sha512sum: Program = gnuChecksum("SHA512");

/** Prints or checks SHA sums, as Perl's program does. */
export const shasum: Program = (context) => {
  const parsed = parseShasum(context);
  const { algorithm } = parsed.options;
  if (!/^(1|224|256|384|512(224|256)?)$/.test(algorithm ?? "1")) misuse(context, "Unrecognized algorithm");
  return checksum(context, parsed, algorithm ? [`SHA${algorithm}`] : [...HASHES.keys()].slice(1));
};
