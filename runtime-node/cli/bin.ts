#!/usr/bin/env node
// This file is built as CommonJS, because starting Node's ES module loader takes longer than a call to the daemon.
import { runHook } from "./hook.js";
import { parseHookFlags } from "./hook-flags.js";

const flags = parseHookFlags(process.argv.slice(2));
const running = flags ? runHook(flags, __dirname) : import("./program.js").then(({ main }) => main(process.argv));
running.then((code) => {
  process.exitCode = code;
});
