import { expect } from "vitest";

/** Keeps backslashes as they are typed. `\${` and a backslash before a backtick stand for what follows it. */
export const code = (parts, ...values) => String.raw(parts, ...values).replace(/\\(\$\{|`)/g, "$1");

export const has = (pattern) => expect.stringMatching(pattern);
export const warns = (...patterns) => ({ warnings: patterns.map(has) });
export const fails = (kind, message) => ({ exitCode: undefined, failure: { kind, message: has(message) } });

/** Builds cases for scripts of one language. `want` is the whole of stdout, or fields of the result. */
export const scripts =
  (interpreter, file) =>
  (name, source, want, more = {}) => ({
    ...more,
    name,
    program: [interpreter, `@/skill/${more.file ?? file}`, ...(more.args ?? [])],
    files: { [more.file ?? file]: source, ...more.files },
    want: typeof want === "string" ? { stdout: want } : want,
  });

/** Unless a case says otherwise, it exits 0, and nothing is missing or warned of. */
export function expectCase(result, { want }) {
  const quiet = { exitCode: undefined, failure: undefined, missing: undefined, warnings: undefined };
  expect({ ...quiet, ...result }, result.stderr).toMatchObject({ ...quiet, exitCode: 0, ...want });
}
