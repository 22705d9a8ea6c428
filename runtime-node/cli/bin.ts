#!/usr/bin/env node
// This file is built as CommonJS, because starting Node's ES module loader takes longer than a call to the gateway.
import { forwardHook, remoteHookFlags } from "./hook-client.js";

const flags = remoteHookFlags(process.argv.slice(2));
const running = flags ? forwardHook(flags) : import("./program.js").then(({ main }) => main(process.argv));
running.then((code) => {
  process.exitCode = code;
});
