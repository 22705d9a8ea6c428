// Stands in for the code of an interpreter in a bundle that was made without it. See runtime-node/sandbox/aliases.ts.

export default "";

export const mends = {};

export class Interpreter {}

export class Bash {
  constructor() {
    throw new Error("this host was bundled without the shell (bundle it again)");
  }
}
