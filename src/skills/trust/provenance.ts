import * as z from "zod";
import type { Diagnostic } from "../../base/diagnostic.js";
import { messageOf } from "../../base/errors.js";
import type { FileSystem } from "../../files/file-system.js";
import { readDocument } from "../../files/read-document.js";
import { validate } from "../../files/validate.js";
import { hashDirectory, PROVENANCE_FILE } from "./directory-hash.js";

const text = z.string().trim().min(1, "It must not be empty");
const schema = z.object({ hash: text, registry: text, slug: text, version: text, installed_at: text });

/** Where a marketplace skill came from, as its `.agh-meta.json` says. */
export type Provenance = z.output<typeof schema>;

/** Reads a skill's .agh-meta.json and verifies the hash. If that fails, it reports an error and returns `undefined`. */
export function verifyProvenance(fs: FileSystem, dir: string, diagnostics: Diagnostic[]): Provenance | undefined {
  const path = `${dir}/${PROVENANCE_FILE}`;
  const file = readDocument(fs, path);
  const read = file.value && validate(schema, file.value, [], "provenance");
  diagnostics.push(...file.diagnostics, ...(read?.diagnostics ?? []));
  if (!read?.value) return undefined;
  let fault: string;
  try {
    const hash = hashDirectory(fs, dir);
    if (hash === read.value.hash) return read.value;
    fault = `its files have changed since it was installed, and now have the hash ${hash}`;
  } catch (error) {
    fault = `its hash cannot be computed: ${messageOf(error)}`;
  }
  diagnostics.push({
    severity: "error",
    code: "provenance",
    message: `The skill was blocked: ${fault}.`,
    path,
    line: file.value?.lineOf(["hash"]),
    hint: `Install it again, or remove ${PROVENANCE_FILE} to keep it as a skill of your own.`,
  });
  return undefined;
}

/** Whether an allowlist names a skill by its slug, its `registry:slug` or its hash. */
export function isAllowlisted({ slug, registry, hash }: Provenance, allowlist: readonly string[]): boolean {
  return allowlist.some((entry) => [slug, `${registry}:${slug}`, hash].includes(entry.trim()));
}
