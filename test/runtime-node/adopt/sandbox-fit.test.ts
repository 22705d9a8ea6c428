import { expect, test } from "vitest";
import { sandboxFit } from "../../../runtime-node/adopt/fit/sandbox-fit.js";
import { locate } from "../../../src/files/locations.js";
import { createMemoryFileSystem } from "../../../src/files/memory.js";
import { declareAdopted } from "../../../src/runtime/hook-sources/adopted.js";

const FILES = { bash: "a.sh", node: "a.cjs", python3: "a.py" };

function fitOf(command, files = {}, timeout = 60) {
  const fs = createMemoryFileSystem(files);
  const context = { fs, locations: locate({ workspace: "/work" }), workspaceTrusted: true };
  const entry = { name: "a", event: "PreToolUse", handler: { command, timeout } };
  const [hook] = declareAdopted(entry, { agent: "claude-code", path: "/work/a.json" }, context).hooks;
  return sandboxFit(hook, fs, "/work");
}

const scriptFit = (program, code) =>
  fitOf(`${program} "$CLAUDE_PROJECT_DIR"/hooks/${FILES[program]}`, { [`/work/hooks/${FILES[program]}`]: code });

test.each([
  ["bash", 'c=$(jq -r .tool_input.command)\nif echo "$c" | grep -qE "git push|curl "; then echo no >&2; exit 2; fi'],
  ["bash", "set -eu; in=$(cat); deny() { jq -n --arg r \"$1\" '{reason: $r}'; }; [[ $in == *.env* ]] && deny x"],
  ["bash", 'for p in a b; do case "$(sed "s/x/y/g" <<< "$p" 2>/dev/null)" in a*) exit 2;; esac; done'],
  ["node", 'if (/--force/.test(JSON.parse(require("fs").readFileSync(0, "utf8")).x)) process.exit(2);'],
  ["node", 'const fs = require("node:fs");\n// reads process.env\nconsole.log(new Set(fs.readFileSync(0)).size);'],
  ["node", 'let t = ""; process.stdin.on("data", (d) => (t += d)).on("end", () => console.error(t));'],
  ["python3", 'import json, re, sys\nif re.search("open(x)", json.load(sys.stdin)["a"]):\n    sys.exit(2)'],
  ["python3", '"""Uses os.environ."""\nimport os\nfrom pathlib import Path\nprint(os.path.basename(f"open {1}"))'],
])("a %s script that only reads its input is sandboxed (%#)", (program, code) => {
  expect(scriptFit(program, code)).toEqual({ read: ["/work/hooks"] });
});

test.each([
  ["bash", "true\ngit status", "runs git (a.sh:2)"],
  ["bash", '[ -n "$CI" ] && exit 0', "$CI"],
  ["bash", "MODE=${MODE:-strict}", "$MODE"],
  ["bash", "(( DEBUG )) && echo x", "$DEBUG"],
  ["bash", "cat <<EOF\n$USER\nEOF", "$USER"],
  ["bash", "echo x >> /tmp/seen", "writes the file /tmp/seen"],
  ["bash", '{ echo x; } > "$(jq -r .cwd)/log"', "writes the file"],
  ["bash", 't=$(jq -r .transcript_path); tail -n 1 "$t"', "reads a file with tail"],
  ["bash", 'f=$(cat); grep -q TODO "$f"', "reads a file with grep"],
  ["bash", "grep -r TODO", "grep -r"],
  ["bash", "[ -f .lock ] && exit 2", "tests for a file"],
  ["bash", "[[ -e .lock ]] && exit 2", "tests for a file"],
  ["bash", "echo ~/x", "home folder"],
  ["bash", "for f in *.md; do exit 2; done", "*.md"],
  ["bash", "jq env.CI", "jq program"],
  ["bash", "sed 'w log'", "sed program"],
  ["bash", '[ "$(uname)" = Darwin ]', "uname"],
  ["bash", "date +%H", "date"],
  ["bash", 'c=$(cat); "$c"', "only a run can resolve"],
  ["bash", "source .env", "source"],
  ["bash", "command -v prettier", "looks for a program"],
  ["bash", "python3 -c 'import os; print(os.getcwd())'", "os.getcwd"],
  ["node", "process.env.CI", "$CI"],
  ["node", "const { env } = process;", "process"],
  ["node", 'require("fs").readFileSync(".env")', "fs"],
  ["node", 'const fs = require("fs"); fs.appendFileSync("log", "x")', "appendFileSync"],
  ["node", 'const { readFileSync } = require("fs"); readFileSync(path)', "readFileSync"],
  ["node", 'const { execSync } = require("child_process")', "child_process"],
  ["node", 'fetch("https://example.com")', "fetch"],
  ["node", "new Date().getHours()", "time zone"],
  ["node", 'process.platform === "darwin"', "machine"],
  ["node", "process.cwd()", "process.cwd"],
  ["node", "new WebSocket(url)", "WebSocket"],
  ["python3", 'import os\nos.environ.get("CI")', "environment"],
  ["python3", "from os import environ as e\nprint(e)", "os.environ"],
  ["python3", 'import os\nos.path.exists("x")', "os.path.exists"],
  ["python3", "print(f\"{open('x').read()}\")", "opens a file"],
  ["python3", "from pathlib import Path\nPath.home()", "Path.home"],
  ["python3", "import sys\nsys.platform", "sys.platform"],
  ["python3", "import datetime\ndatetime.date.today()", "datetime"],
  ["python3", "try:\n    import yaml\nexcept ImportError:\n    pass", "yaml"],
])("a %s script stays a subprocess if it has %j", (program, code, reason) => {
  expect(scriptFit(program, code).why).toContain(reason);
});

test.each([
  ["hooks/a.py", "not executable"],
  ["uv run hooks/a.py", "runs uv"],
  [".venv/bin/python hooks/a.py", ".venv/bin/python"],
  ["python3 hooks/gone.py", "cannot be read"],
  ["python3 hooks/a.py >> log", "writes the file log"],
])("the command %s stays a subprocess", (command, reason) => {
  expect(fitOf(command, { "/work/hooks/a.py": "print(1)" }).why).toContain(reason);
});

test("a hook with a very short timeout stays a subprocess", () => {
  expect(fitOf("true", {}, 1).why).toContain("timeout");
});
