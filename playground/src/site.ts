// What the page, its build and its server agree on.
import type { InterpreterName } from "../../src/sandbox/interpreters.js";

/**
 * The content security policy. Workers start from a blob because only such a worker inherits the page's policy;
 * any other takes its own from a header, which a static host may not send.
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

/** Where an interpreter is, from the site's root. */
export const interpreterPath = (name: InterpreterName): string => `interpreters/${name}.wasm`;

/** Where `skillrig playground --dir` serves its folder. */
export const FOLDER_PATH = "folder.json";

/** The name of the meta tag by which the server says that it has a folder. */
export const FOLDER_META = "skillrig-folder";
