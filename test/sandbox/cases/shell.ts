import { code, has, scripts, warns } from "./case.js";

const sh = scripts("bash", "hook.sh");
const EVENT = '{"tool_name":"Bash","tool_input":{"command":"rm -rf café"}}';

/** These give the same with the real bash. */
export const shellCases = [
  sh(
    "a guard with jq, grep, sed and awk",
    code`set -Eeuo pipefail
      input=$(cat)
      command=$(jq -r '.tool_input.command // empty' <<<"$input")
      if echo "$command" | grep -qE '^rm\s+-rf'; then
        echo "$command" | sed 's/rm/no/' | awk '{ print $1, $3 }' >&2
        jq -cn --arg c "$command" '{decision: "block", reason: $c}'
        exit 2
      fi`,
    { exitCode: 2, stderr: "no café\n", stdout: '{"decision":"block","reason":"rm -rf café"}\n' },
    { stdin: EVENT },
  ),
  sh("input is used up by what reads it", 'read -r a; b=$(cat); c=$(cat); echo "$a|$b|$c"', "one|two|\n", {
    stdin: "one\ntwo\n",
  }),
  sh("a loop reads its input by lines", 'while IFS= read -r l; do echo "<$l>"; done', "<a>\n< b>\n", {
    stdin: "a\n b\n",
  }),
  sh("an empty pipe or redirection is not the script's input", "true | cat; cat </dev/null; echo -; cat", "-\nin", {
    stdin: "in",
  }),
  sh("a command that reads nothing leaves the input", "date >/dev/null; python3 -c pass; node -e 0; cat", "in", {
    stdin: "in",
  }),
  sh(
    "a function and a loop take piped input",
    "f() { cat; }; echo a | f; printf 'b\\nc\\n' | while read -r x; do echo $x$x; done",
    "a\nbb\ncc\n",
  ),
  sh(
    "arguments and $0",
    'echo "$(basename "$0") $# $2"; for a in "$@"; do echo "$a"; done',
    "hook.sh 2 b c\na\nb c\n",
    { args: ["a", "b c"] },
  ),
  sh(
    "BASH_SOURCE finds a script's folder, and a sourced file's",
    code`here="$(cd "$(dirname "\${BASH_SOURCE[0]}")" && pwd)"; source "$here/lib/a.sh"; greet; echo "$here"`,
    "a.sh\nhello\n@/skill\n",
    { files: { "lib/a.sh": code`basename "\${BASH_SOURCE[0]}"; greet() { echo hello; }` } },
  ),
  sh(
    "a child script has the exported variables alone",
    'A=1; export B=2; set -e; C=3 "$SKILL/child.sh" || echo "status $?"',
    "-2-3\nstatus 4\n",
    {
      files: { "child.sh": '#!/bin/sh\nfalse\necho "$A-$B-$C"; exit 4' },
    },
  ),
  sh("exec ends the script", "exec echo a 2>/dev/null; echo b", "a\n"),
  sh(
    "exec hands on the input and the status",
    `exec python3 -c 'import sys; print(input()); sys.exit(3)'\necho b`,
    { stdout: "é\n", exitCode: 3 },
    { stdin: "é\n" },
  ),
  sh("an EXIT trap runs and keeps the status", `trap 'echo "bye $?"' EXIT; trap : INT TERM; echo a; exit 3`, {
    stdout: "a\nbye 3\n",
    exitCode: 3,
  }),
  sh(
    "an ERR trap can fail open",
    "set -e; trap 'echo caught; exit 0' ERR; false || true; if false; then :; fi; echo a; false; echo b",
    "a\ncaught\n",
  ),
  sh("an ERR trap runs without set -e", "trap 'echo caught $?' ERR; false && true; (exit 2); echo b", "caught 2\nb\n"),
  sh(
    "node, python3 and env work in a pipeline",
    code`echo é | node -e 'console.log(require("fs").readFileSync(0, "utf8").trim() + process.env.N)' |
      env P=3 python3 -c 'import os; print(input() + os.environ["P"] + os.environ["N"])' | tr -d '\n' | wc -c`,
    "5\n",
    { env: { N: "1" } },
  ),
  sh(
    "Python reads a here-document",
    "python3 - x <<'END'\nimport sys\nif True:\n    print(sys.argv)\nEND",
    "['-', 'x']\n",
  ),
  sh(
    "timeout and xargs start interpreters",
    `export V=v; echo in | timeout 20 python3 -c 'import os; print(input(), os.environ["V"])'; echo 1 | xargs node -p 'process.argv[1]'`,
    "in v\n1\n",
  ),
  sh(
    "the interpreters can be looked for",
    "for p in jq node python3; do command -v $p >/dev/null && echo $p; done",
    "jq\nnode\npython3\n",
  ),
  sh("a pipeline ends when its reader does", 'yes | head -2; echo "${PIPESTATUS[*]}"', "y\ny\n141 0\n"),
  sh(
    "timeout ends a loop, a sleep and an interpreter",
    `node -e 0; for c in 'while :; do :; done' 'sleep 9' 'node -e "for (;;);"'; do timeout 0.05 bash -c "$c"; echo $?; done`,
    "124\n124\n124\n",
  ),
  sh("jobs run side by side", "{ sleep 0.4; echo a; } & { echo b; exit 3; } & wait $!; echo $?; wait", "b\n3\na\n"),
  sh("input has no limit on lines", "seq 150000 | grep -c 0$; cat < <(echo a)", "15000\na\n"),
  sh("a temporary file", 't=$(mktemp); echo a >"$t"; echo é >>"$t"; cat "$t"; rm "$t"', "a\né\n"),
  sh(
    "realpath and shasum",
    'realpath "$SKILL/../skill/hook.sh"; printf a | sha256sum | cut -c1-8',
    "@/skill/hook.sh\nca978112\n",
  ),
  sh("a folder on PATH", 'PATH="$SKILL/bin:$PATH"; greet', "hi\n", {
    files: { "bin/greet": "#!/usr/bin/env node\nconsole.log('hi')" },
  }),
  { name: "a bare command", program: ["printf", "%s é", "$(a) 'b'"], want: { stdout: "$(a) 'b' é" } },
  {
    name: "sh -c with arguments",
    program: ["/bin/sh", "-ec", 'echo "$0 $1"; false; echo no', "a", "b"],
    want: { stdout: "a b\n", exitCode: 1 },
  },
  { name: "env with a variable", program: ["/usr/bin/env", "A=1", "sh", "-c", "echo $A"], want: { stdout: "1\n" } },
  {
    name: "a line whose script is not there",
    program: '"$SKILL"/gone.sh',
    want: { exitCode: 127, stderr: has(/No such file/) },
  },
];

/** These would not, or not everywhere. */
export const sandboxShellCases = [
  { name: "sh's echo reads escapes", program: ["sh", "-c", "echo 'a\\tb'"], want: { stdout: "a\tb\n" } },
  sh("a feature of bash that the shell lacks is named", "select a in b; do :; done 2>/dev/null; ulimit -n; true", {
    missing: ["bash's select", "bash's ulimit"],
  }),
  sh("/dev/stdin is the input", 'a=$(</dev/stdin); echo x | cat /dev/stdin; echo "$a"', "x\né\n", { stdin: "é" }),
  {
    name: "a script that lost its run bit and gained CRLF",
    program: ["@/skill/hook.sh"],
    files: {
      "hook.sh": { content: '#!/usr/bin/env bash\r\n. "$SKILL/lib.sh"\r\necho "$A"\r\n', mode: 0o644 },
      "lib.sh": "A=1\r\n",
    },
    want: { stdout: "1\n", executor: "shell" },
  },
  sh("a missing program is named though its error is hidden", "git status 2>/dev/null || true", { missing: ["git"] }),
  sh(
    "so is one that is only looked for",
    "command -v gh || which npx || type rustc || [ -x /usr/local/bin/go ] || true",
    { missing: ["gh", "npx", "rustc", "go"] },
  ),
  sh("so is an option that a program lacks", "xargs -p 2>/dev/null; jq -n 'bogus(1)' 2>/dev/null; true", {
    missing: ["xargs -p", has(/jq.*bogus/)],
  }),
  sh("an option that GNU's program refuses too is no gap", "stat -f%z /tmp 2>/dev/null || cat --bogus 2>/dev/null", {
    exitCode: 1,
  }),
  sh(
    "a job that sleeps in the background holds nothing up",
    "(sleep 30; echo late) & while :; do sleep 1m; done & { sleep 0.01; echo brief; } & echo end",
    { stdout: "end\nbrief\n", stderr: "", ...warns(/ended the job/) },
  ),
  sh("a pattern that systems read differently is warned of", code`echo 5 | grep -E '\d'`, {
    stdout: "",
    exitCode: 1,
    ...warns(/grep has \\d/),
  }),
  sh("a syntax error exits 2, and is warned of too", "if [", {
    exitCode: 2,
    stderr: has(/syntax error/),
    ...warns(/could not read/),
  }),
  sh("as is one in what eval runs", "eval 'if' 2>/dev/null; true", warns(/could not read its script/)),
  {
    name: "a missing bare command cannot start",
    program: ["npx", "x"],
    want: { exitCode: undefined, failure: { kind: "start" }, missing: ["npx"] },
  },
  {
    name: "a first line that names a missing interpreter",
    program: '"$SKILL/a"',
    files: { a: "#!/usr/bin/env ruby\n" },
    want: { exitCode: 127, missing: ["ruby"] },
  },
  sh(
    "the environment is the declared one",
    "echo $HOME $PATH $TMPDIR $A; pwd; ls -A /tmp | grep -v cases || true",
    "/home/sandbox /usr/bin:/bin /tmp a\n@/work\n",
    { env: { A: "a" } },
  ),
];
