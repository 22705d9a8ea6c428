// The placeholder for an interpreter's code in a bundle that excludes it. See runtime-node/sandbox/aliases.ts.

export default "";

export const mends = {};

export class Interpreter {}

export class Bash {
  constructor() {
    throw new Error("this host was bundled without the shell (bundle it again)");
  }
}
