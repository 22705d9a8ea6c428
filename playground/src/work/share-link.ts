import { deflateSync, Inflate } from "fflate";
import { SkillrigError } from "../../../src/base/errors.js";
import { badInput } from "../../../src/work/bad-input.js";
import { damaged, fromBase64, readWork, storeWork, toBase64, tooNew } from "../../../src/work/format.js";
import type { Work } from "../../../src/work/work.js";

/** The version of the link encoding: `#v1.` followed by deflated JSON in base64url. The JSON has its own version. */
const LINK_VERSION = 1;

/** The maximum size of a link, and of its content after decompression. */
export const LINK_LIMITS = { characters: 256 * 1024, unpackedBytes: 4 * 1024 * 1024 };

/**
 * How many bytes are inflated at a time. Deflate compresses at most about 1,000 to 1, so one step adds at most a
 * megabyte.
 */
const STEP = 1024;

const tooLarge = () => badInput("The work is too large for a link.", "Use a zip instead.");

/** The fragment of a link to this work, with its `#`. */
export function writeLink({ name, files, inputs }: Work): string {
  const json = new TextEncoder().encode(JSON.stringify(storeWork({ name, files, inputs })));
  if (json.length > LINK_LIMITS.unpackedBytes) throw tooLarge();
  const packed = toBase64(deflateSync(json, { level: 9 }));
  const fragment = `#v${LINK_VERSION}.${packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  if (fragment.length > LINK_LIMITS.characters) throw tooLarge();
  return fragment;
}

function unpack(packed: Uint8Array): string {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [text, size] = ["", 0];
  const inflate = new Inflate((chunk, isLast) => {
    size += chunk.length;
    if (size > LINK_LIMITS.unpackedBytes) throw tooLarge();
    text += decoder.decode(chunk, { stream: !isLast });
  });
  for (let at = 0; at < packed.length; at += STEP) {
    inflate.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
  }
  return text;
}

/** Reads the work in a link's fragment. Throws a `SkillrigError` if the fragment is not valid. */
export function readLink(fragment: string): Work {
  if (fragment.length > LINK_LIMITS.characters) throw tooLarge();
  const [, version, packed = ""] = /^#v(\d+)\.(.*)$/s.exec(fragment) ?? [];
  if (Number(version) > LINK_VERSION) throw tooNew();
  if (Number(version) !== LINK_VERSION) throw damaged();
  try {
    const json = unpack(fromBase64(packed.replaceAll("-", "+").replaceAll("_", "/")));
    // A link is untrusted, so it may not set `origin` or `untouched`, which would mark it as an example or as safe to
    // discard.
    const { name, files, inputs } = readWork(JSON.parse(json));
    return { name, files, inputs };
  } catch (error) {
    throw error instanceof SkillrigError ? error : damaged();
  }
}
