import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { messageOf, SkillrigError } from "../../base/errors.js";
import { ModuleError, malformed } from "./binary.js";
import { rewrite } from "./rewrite.js";

/** A module that is ready to compile, for a host that cannot compile WebAssembly at run time. */
export interface PreparedModule {
  /** The key of the compiled module in the sandbox's `modules`. It is a hash of the original module. */
  key: string;
  bytes: Uint8Array;
}

/** Returns the key of a module with this content. */
export function contentKey(bytes: Uint8Array): string {
  return bytesToHex(sha256(bytes));
}

/**
 * Rewrites an untrusted module. The engine validates the original, so that offsets in its errors refer to the original.
 */
export async function rewriteChecked(bytes: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
  const rewritten = rewrite(bytes);
  const original = new Uint8Array(bytes);
  if (WebAssembly.validate(original)) return rewritten;
  const cause = await WebAssembly.compile(original).then(String, messageOf);
  throw malformed(cause.replace(/^WebAssembly\.\w+\(\): /, ""));
}

/** Rewrites a WASI module ahead of time. Throws a `SkillrigError` that names `path` and the cause if it cannot run. */
export async function prepareModule(bytes: Uint8Array, path = "The module"): Promise<PreparedModule> {
  try {
    const rewritten = await rewriteChecked(bytes);
    const { assertCommand } = await import("../wasi/command.js");
    assertCommand(await WebAssembly.compile(rewritten));
    return { key: contentKey(bytes), bytes: rewritten };
  } catch (error) {
    if (!(error instanceof ModuleError)) throw error;
    throw new SkillrigError("BAD_INPUT", `${path} ${error.message}.`, "Build it as a WASI preview 1 command.");
  }
}
