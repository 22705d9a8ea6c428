import { serveSandbox } from "../../../src/sandbox/pool/web.js";
import { loadInterpreter } from "./interpreters.js";
import type { Call } from "./messages.js";
import type { Role } from "./spawn.js";

if ((self.name as Role) === "sandbox") serveSandbox({ loadInterpreter });
else {
  // Zod would try `eval` when the first schema is created, which violates the content security policy.
  Object.assign(globalThis, { __zod_globalConfig: { jitless: true } });
  const serving = import("./serve.js");
  addEventListener("message", ({ data }: MessageEvent<Call>) => {
    serving.then(({ answer }) => answer(data)).then((reply) => postMessage(reply), reportError);
  });
}
