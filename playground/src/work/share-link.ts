import { deflateSync, Inflate } from "fflate";
import { SkillrigError } from "../../../src/base/errors.js";
import { badInput } from "../../../src/work/bad-input.js";
import { damaged, fromBase64, readWork, storeWork, toBase64, tooNew } from "../../../src/work/format.js";
import type { Work } from "../../../src/work/work.js";

/** The version of the wrapping: `#v1.` and then JSON, deflated, in base64url. The JSON states its own. */
const LINK_VERSION = 1;

/** The most that a link may be, and may unpack to. */
export const LINK_LIMITS = { characters: 256 * 1024, unpackedBytes: 4 * 1024 * 1024 };

/** Deflate packs about 1,000 to 1 at best, so one step adds a megabyte at most. */
const STEP = 1024;

const tooLarge = () => badInput("It is too large for a link.", "A zip can hold it.");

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

/** The work in a link's fragment. Throws a `SkillrigError` where there is none. */
export function readLink(fragment: string): Work {
  if (fragment.length > LINK_LIMITS.characters) throw tooLarge();
  const [, version, packed = ""] = /^#v(\d+)\.(.*)$/s.exec(fragment) ?? [];
  if (Number(version) > LINK_VERSION) throw tooNew();
  if (Number(version) !== LINK_VERSION) throw damaged();
  try {
    const json = unpack(fromBase64(packed.replaceAll("-", "+").replaceAll("_", "/")));
    // A link does not get to say that it is an example, or that it is safe to throw away.
    const { name, files, inputs } = readWork(JSON.parse(json));
    return { name, files, inputs };
  } catch (error) {
    throw error instanceof SkillrigError ? error : damaged();
  }
}
