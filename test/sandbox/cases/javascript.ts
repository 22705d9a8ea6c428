import { code, has, scripts } from "./case.js";

const js = scripts("node", "hook.js");
const mjs = scripts("node", "hook.mjs");
const stdin = '{"a":"é😀"}';

/** These give the same with the real Node. */
export const javascriptCases = [
  js("stdin by readFileSync", 'console.log(JSON.parse(require("fs").readFileSync(0, "utf8")).a)', "é😀\n", { stdin }),
  js(
    "stdin by events",
    'let s = ""; process.stdin.on("data", (c) => (s += c)).on("end", () => console.log(JSON.parse(s).a))',
    "é😀\n",
    { stdin },
  ),
  mjs(
    "stdin by for await",
    "const all = []; for await (const c of process.stdin) all.push(c); console.log(JSON.parse(Buffer.concat(all)).a)",
    "é😀\n",
    { stdin },
  ),
  js(
    "stdin by readable",
    'let s = ""; process.stdin.setEncoding("utf8").on("readable", () => { for (let c; (c = process.stdin.read()) !== null; ) s += c; }).on("end", () => console.log(s))',
    `${stdin}\n`,
    { stdin },
  ),
  js(
    "empty stdin ends",
    'process.stdin.on("data", () => console.log("data")).on("end", () => console.log("end"))',
    "end\n",
  ),
  mjs(
    "readline",
    'import { createInterface } from "node:readline"; for await (const l of createInterface({ input: process.stdin })) console.log([l])',
    "[ 'a' ]\n[ 'b' ]\n",
    { stdin: "a\r\nb" },
  ),
  js(
    "exit is not caught, and stops at once",
    'try { console.error("no"); process.exit(2); } catch { console.log("caught"); } finally { console.log("late"); }',
    { exitCode: 2, stdout: "", stderr: "no\n" },
  ),
  js("exitCode and the exit event", 'process.exitCode = 3; process.on("exit", (c) => console.log(c))', {
    exitCode: 3,
    stdout: "3\n",
  }),
  js(
    "argv, env and cwd",
    "console.log(process.argv.slice(1), process.env.A, process.cwd().endsWith('/work'), require.main === module)",
    { stdout: has(/hook\.js.*'é'.*\] a true true/s) },
    { args: ["é"], env: { A: "a" } },
  ),
  js("a throw exits 1", 'function f() { throw new TypeError("bad"); }\nf()', {
    exitCode: 1,
    stderr: has(/TypeError: bad\n\s+at f .*hook\.js:1/),
  }),
  js(
    "so does a rejection that nothing handles",
    'Promise.reject(new Error("late")); Promise.reject(1).catch(() => {})',
    { exitCode: 1, stderr: has(/late/) },
  ),
  js(
    "uncaughtException can fail open",
    'process.on("uncaughtException", () => process.exit(0)); setTimeout(() => null.x)',
    "",
  ),
  js("recursion some hundreds deep", "const f = (n) => n && f(n - 1) + 1; console.log(f(400))", "400\n"),
  mjs("an await that never settles exits 13", "await new Promise(() => {})", { exitCode: 13 }),
  js(
    "the order of ticks, promises and timers",
    code`const log = (s) => () => console.log(s);
      setTimeout(log("slow"), 60); setTimeout(log("fast"), 1); clearTimeout(setTimeout(log("never"))); setTimeout(log("unref"), 5000).unref();
      Promise.resolve().then(log("promise")); process.nextTick(log("tick")); log("sync")();`,
    "sync\ntick\npromise\nfast\nslow\n",
  ),
  js(
    "local modules, JSON and a package",
    'console.log(require("./lib").n, require("./c.json").n, require("pkg"), __dirname)',
    "1 2 3 @/skill\n",
    {
      files: {
        "lib/index.js": "exports.n = 1",
        "c.json": '{"n":2}',
        "node_modules/pkg/package.json": '{"exports":{".":{"require":"./m.js"}}}',
        "node_modules/pkg/m.js": "module.exports = 3",
      },
    },
  ),
  mjs(
    "ES modules import each other, CommonJS and JSON",
    code`#!/usr/bin/env node
      import { a } from "./a.mjs"; import b, { c } from "./b.cjs"; import d from "./d.json" with { type: "json" };
      import * as fs from "node:fs"; import { dirname } from "path"; import { fileURLToPath } from "url"; import { createRequire } from "module";
      const text = fs.readFileSync(new URL("./d.json", import.meta.url), "utf8");
      console.log(a, b, c, d, text, (await import("./a.mjs")).a, createRequire(import.meta.url)("./b.cjs").c, dirname(fileURLToPath(import.meta.url)));`,
    "1 { c: 2 } 2 [ 3 ] [3] 1 2 @/skill\n",
    { files: { "a.mjs": "export const a = await 1", "b.cjs": "exports.c = 2", "d.json": "[3]" } },
  ),
  js("a package of type module", 'import os from "os"; console.log(os.EOL.length, typeof require)', "1 undefined\n", {
    files: { "package.json": '{"type":"module"}' },
  }),
  js(
    "console formats as Node does",
    code`console.log("%s has %d%%", "a", 5, { k: [1, "x", null], "a-b": { c: { d: { e: 1 } } } }, new Map([[1, 2]]), undefined, 1n, (1234.5).toLocaleString("en-US"))`,
    "a has 5% { k: [ 1, 'x', null ], 'a-b': { c: { d: [Object] } } } Map(1) { 1 => 2 } undefined 1n 1,234.5\n",
  ),
  js(
    "Buffer, TextDecoder and URL",
    code`const b = Buffer.from("é?>"); const u = new URL("../x?a=1", "https://Example.com/p/q/"); u.searchParams.set("b", "é ");
      const d = new TextDecoder();
      console.log(b.length, b.toString("base64url"), Buffer.from("w6k=", "base64").toString(), b.toString("hex"), u.href, u.hostname,
        d.decode(b.subarray(0, 1), { stream: true }) + d.decode(b.subarray(1)), structuredClone({ a: new Set([1]) }));`,
    "4 w6k_Pg é c3a93f3e https://example.com/p/x?a=1&b=%C3%A9+ example.com é?> { a: Set(1) { 1 } }\n",
  ),
  js(
    "hashes",
    code`const c = require("crypto"); const cut = (h) => h.update("a").digest("hex").slice(0, 8);
      console.log(cut(c.createHash("sha256")), cut(c.createHash("md5")), cut(c.createHmac("sha1", "k")), /^[\da-f-]{14}4[\da-f-]{21}$/.test(c.randomUUID()));`,
    "ca978112 0cc175b9 40e7d441 true\n",
  ),
  mjs(
    "files",
    code`import fs from "fs"; import { readFile } from "fs/promises"; const at = (n) => process.env.DATA + "/" + n;
      fs.mkdirSync(at("a/b"), { recursive: true }); fs.writeFileSync(at("a/t"), "one"); fs.appendFileSync(at("a/t"), "two"); fs.renameSync(at("a/t"), at("a/f"));
      const fd = fs.openSync(at("a/f"), "r"); const part = Buffer.alloc(3); fs.readSync(fd, part, 0, 3, 2); fs.closeSync(fd);
      console.log(fs.readdirSync(at("a"), { withFileTypes: true }).map((e) => e.name + e.isFile()), fs.statSync(at("a/f")).size, String(part), await readFile(at("a/f"), "utf8"));
      await readFile(at("gone")).catch((e) => console.log(e.code));
      fs.readFile(at("a/f"), (error, bytes) => { fs.rmSync(at("a/b"), { recursive: true }); console.log(error, bytes.length, fs.existsSync(at("a/b"))); });`,
    { stdout: "[ 'bfalse', 'ftrue' ] 6 etw onetwo\nENOENT\nnull 6 false\n", written: { "data/a/f": "onetwo" } },
    { readBack: ["data/a/f"] },
  ),
  js(
    "stacks, collation and variables",
    'process.env.N = 1; console.log(new Error("m").stack.split("\\n")[0], ["b", "B", "a", "É"].sort((x, y) => x.localeCompare(y)), [process.env.N], Buffer.from("ab"))',
    "Error: m [ 'a', 'b', 'B', 'É' ] [ '1' ] <Buffer 61 62>\n",
  ),
  js(
    "importing child_process is harmless",
    'const { execSync } = require("child_process"); console.log(typeof execSync)',
    "function\n",
  ),
  {
    name: "path.win32 reads a Windows path",
    program: [
      "node",
      "-p",
      code`['basename', 'extname', 'isAbsolute'].map((f) => path.win32[f]('C:\\a.b\\c.env')).join()`,
    ],
    want: { stdout: "c.env,.env,true\n" },
  },
  { name: "node -p", program: ["node", "-p", "path.join('a', '../b')"], want: { stdout: "b\n" } },
];

/** These would not. */
export const sandboxJavaScriptCases = [
  js(
    "a missing package is named though its error is caught",
    'try { require("@a/b/c"); } catch (e) { console.log(e.code); }',
    { stdout: "MODULE_NOT_FOUND\n", missing: ["@a/b"], executor: "javascript" },
  ),
  js("so is a program", 'try { require("child_process").execSync("git status"); } catch {}', {
    missing: ["child_process (git)"],
  }),
  js(
    "so is a function or a global that is only looked for",
    'if (require("fs").watch || typeof Intl !== "undefined") console.log(1)',
    { stdout: "", missing: ["fs.watch", "Intl"] },
  ),
  mjs("so is one that is imported", 'import { watch } from "node:fs"', { exitCode: 1, missing: ["fs.watch"] }),
  js(
    "a sleep takes no time, and the clock shows it",
    "const t = Date.now(); setTimeout(() => console.log(Date.now() - t >= 20000), 20000)",
    "true\n",
  ),
  js(
    "no global is left for the next run",
    "console.log(globalThis.mark, [].mark); globalThis.mark = Array.prototype.mark = 1",
    "undefined undefined\n",
    { runs: 3 },
  ),
  js(
    "each run has its own random numbers",
    code`const f = process.env.DATA + "/r", fs = require("fs"); fs.appendFileSync(f, Math.random() + " "); console.log(new Set(fs.readFileSync(f, "utf8").trim().split(" ")).size)`,
    "3\n",
    { runs: 3 },
  ),
];
