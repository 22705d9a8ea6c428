// The constants that the playground's page, its build and its server share.
import type { InterpreterName } from "../sandbox/interpreters.js";

/**
 * The content security policy. Workers start from a blob, because only such a worker inherits the page's policy. Any
 * other worker gets its policy from a header, which a static host may not send.
 */
export const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "connect-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** The path of an interpreter, relative to the site's root. */
export const interpreterPath = (name: InterpreterName): string => `interpreters/${name}.wasm`;

/** The path at which `skillrig playground --dir` serves its folder. */
export const FOLDER_PATH = "folder.json";

/** The name of the meta tag that the server adds to the page if it serves a folder. */
export const FOLDER_META = "skillrig-folder";
