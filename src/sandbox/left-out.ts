// The placeholder for an interpreter's code in a bundle that excludes it. See runtime-node/sandbox/aliases.ts.

export default "";

/** Takes the place of the shell. */
export function runCommand(): never {
  throw new Error("this host was bundled without the shell (bundle it again)");
}
