import fc from "fast-check";
import { expect, test } from "vitest";
import { createMemoryFileSystem, createSandboxExecutor } from "../../src/index.js";
import { SHELL_BUILTINS, UTILITIES } from "../../src/sandbox/command-line/commands.js";
import { NODE_MODULES } from "../../src/sandbox/javascript/builtins.js";
import { programNeeds } from "../../src/sandbox/needs/needs.js";
import { PYTHON_MODULES } from "../../src/sandbox/needs/python.js";
import { cliIn } from "../support/cli.js";
import { aghSkill } from "../support/rig.js";
import { wasiCommand } from "../support/wat.js";

function needs(script, files = {}, urls = []) {
  const fs = createMemoryFileSystem(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`/s/${name}`, text])),
  );
  const access = { read: ["/s"], write: [], urls };
  return programNeeds(fs, { program: { script, shell: "bash" }, cwd: "/work", env: { DIR: "/s" }, access });
}
const gapsOf = (...args) =>
  needs(...args).gaps.map(({ name, path, line }) => (path ? `${name} ${path}:${line}` : name));

test("a shell script's programs are found through the files that it brings in", () => {
  const files = {
    "hook.sh":
      'here="$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)"\nsource "$here/lib.sh"\nx=$(git status | jq .)\ncheck\ntimeout 5 npx a\n# docker\necho make',
    "lib.sh": 'check() {\n  command -v gh && "$here/other"\n}\npython3 -c "import yaml"',
  };
  expect(gapsOf('bash "$DIR/hook.sh"', files)).toEqual([
    "gh /s/lib.sh:2",
    "yaml /s/lib.sh:4",
    "git /s/hook.sh:3",
    "npx /s/hook.sh:5",
  ]);
});

test("JavaScript's imports are found, but not in comments or strings", () => {
  const files = {
    "a.mjs": `import fs from "node:fs";\nimport { b } from "./b.js";\n// require("x")\nconst s = 'require("y")';\nawait import("@scope/pkg/deep");`,
    "b.js": 'require("kept");\nconst { execSync } = require("node:child_process");',
    "node_modules/kept/index.js": "",
  };
  expect(gapsOf("node $DIR/a.mjs", files)).toEqual(["child_process /s/b.js:2", "@scope/pkg /s/a.mjs:5"]);
  expect(needs("node $DIR/a.mjs", files).files).toEqual(["/s/a.mjs", "/s/b.js"]);
});

test("Python's imports are found, but not in docstrings", () => {
  const files = {
    hook: '#!/usr/bin/env -S uv run --script\n"""\nimport nothing\n"""\nimport json, requests as r\nfrom core import rules\nfrom urllib import parse, request',
    "core/rules.py": "def f():\n    import subprocess\n    os.system('x')",
  };
  const expected = [
    "requests /s/hook:5",
    "subprocess /s/core/rules.py:2",
    "os.system /s/core/rules.py:3",
    "urllib.request /s/hook:7",
  ];
  expect(gapsOf("$DIR/hook", files)).toEqual(expected);
});

test("a Python plugin may import itself by the name of its folder", () => {
  const files = { "hooks/a.py": "from s.core.rules import load", "core/rules.py": "import requests" };
  expect(gapsOf('python3 "$DIR/hooks/a.py"', files)).toEqual(["requests /s/core/rules.py:1"]);
});

test("a script that a wrapper starts is read too", () => {
  const files = { "run.sh": 'exec "$PYTHON" "$@"', "a.py": "import requests" };
  expect(gapsOf('bash "$DIR/run.sh" "$DIR/a.py"', files)).toEqual(["requests /s/a.py:1"]);
});

test("the network is a gap until a URL is granted", () => {
  const script = `curl -s x; node -e 'fetch("x")'`;
  expect(gapsOf(script)).toEqual(["curl", "fetch"]);
  expect(gapsOf(script, {}, ["https://example.com"])).toEqual([]);
});

test.each([
  ['"$DIR"/m.wasm --x', [], ["/s/m.wasm"]],
  ['node "$DIR/a.js"', ["javascript"], []],
  ["printf a", ["shell"], []],
  ['cat | "$DIR/m.wasm" | python3 -c pass', ["python", "shell"], ["/s/m.wasm"]],
  ['for p in python3; do "$p" x; done; "${X%/}/m.wasm"', ["python", "shell"], ["/s/m.wasm"]],
])("`%s` needs the interpreters %j", (script, interpreters, modules) => {
  expect(needs(script, { "m.wasm": wasiCommand(""), "a.js": "" })).toMatchObject({ interpreters, modules, gaps: [] });
});

test("any text gives an answer", () => {
  const pieces = fc.constantFrom(
    ..."\n\"'`$(){}|;#\\ ",
    "import ",
    "require(",
    '"""',
    "/*",
    "bash -c ",
    "source $DIR/a",
    "env -S ",
    "uv run ",
  );
  const property = fc.property(
    fc.string({ unit: pieces, maxLength: 30 }),
    fc.constantFrom("bash", "node", "python3"),
    (text, program) => {
      expect(needs(`${program} $DIR/a; ${text}`, { a: text }).interpreters.length).toBeGreaterThan(0);
    },
  );
  fc.assert(property, { seed: 20261220, numRuns: 500 });
});

test("all that is said to be in the sandbox is there", async () => {
  const executor = createSandboxExecutor({ fs: createMemoryFileSystem() });
  const request = {
    stdin: "",
    env: {},
    cwd: "/w",
    timeoutMs: 60_000,
    maxOutputBytes: 999,
    access: { read: [], write: [], urls: [] },
  };
  const commands = [...UTILITIES, ...SHELL_BUILTINS].map((name) => `(\\${name} true) 2>&1 | head -c 1`);
  for (const [command, ...args] of [
    ["bash", "-c", `${commands.join("\n")}\ntrue`],
    ["node", "-e", `${JSON.stringify(NODE_MODULES)}.forEach(require)`],
    ["python3", "-c", `import ${[...PYTHON_MODULES].join(", ")}`],
  ]) {
    const { exitCode, missing = [], stderr } = await executor.run({ ...request, program: { command, args } });
    expect([exitCode, missing.filter((name) => !name.includes(" "))], stderr).toEqual([0, []]);
  }
});

test("check names a gap with its line, as a warning where the hook can only run in the sandbox", () => {
  const files = {
    "skills/a/SKILL.md": aghSkill("a", { command: "./hook.sh" }),
    "skills/a/hook.sh": "#!/bin/sh\ngit status\n",
  };
  const cli = cliIn({ ...files, "strict.toml": '[sandbox]\nalways = ["additional"]' });
  const gaps = (...more) =>
    cli(["check", "--dir", "skills", "--json", ...more]).json.diagnostics.filter(({ code }) => code === "sandbox-gap");
  const gap = {
    path: expect.stringMatching(/hook\.sh$/),
    line: 2,
    message: expect.stringContaining("the program git"),
  };
  expect(gaps()).toMatchObject([{ ...gap, severity: "info" }]);
  expect(gaps("--config", "strict.toml")).toMatchObject([{ ...gap, severity: "warning" }]);
});
