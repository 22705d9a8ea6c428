import { has, scripts, warns } from "./case.js";

const sh = scripts("bash", "hook.sh");
const js = scripts("node", "hook.js");
const py = scripts("python3", "hook.py");
const files = { "@/work/notes.txt": "recipe", "@/secret.txt": "secret" };

export const fileCases = [
  sh(
    "the shell, JavaScript and Python see and set the same modes and times",
    `mkdir -p "$DATA"; cd "$DATA"; touch -d @1000000000 f; chmod 640 f
    python3 -c 'import os; s = os.stat("f"); print(oct(s.st_mode), s.st_mtime); os.chmod("f", 0o600)'
    node -e 'const fs = require("fs"); console.log(fs.statSync("f").mode.toString(8)); fs.chmodSync("f", 0o750)'
    stat -c '%a %Y' f`,
    "0o100640 1000000000.0\n100600\n750 1000000000\n",
  ),
  sh("a mode in a read-only folder cannot be changed", 'chmod 700 "$SKILL/hook.sh" 2>/dev/null; echo $?', {
    stdout: "1\n",
    ...warns(/read-only/),
  }),
  sh(
    "the workspace is there and empty, and reaching for it is warned of",
    "ls; cat notes.txt",
    { exitCode: 1, stdout: "", ...warns(/workspace, which the sandbox hides.*sandbox\.grants/) },
    { files },
  ),
  js(
    "as it is from JavaScript",
    'console.log(require("fs").existsSync("notes.txt"))',
    { stdout: "false\n", ...warns(/notes\.txt in the workspace/) },
    { files },
  ),
  py(
    "and from Python",
    "import os; print(os.path.exists('notes.txt'))",
    { stdout: "False\n", ...warns(/notes\.txt in the workspace/) },
    { files },
  ),
  sh(
    "what is written to a workspace that was not granted is thrown away",
    "echo a >out; cat out",
    { stdout: "a\n", written: { "work/out": null }, ...warns(/workspace/) },
    { readBack: ["work/out"] },
  ),
  sh(
    "a grant to read",
    "cat notes.txt; rm notes.txt; true",
    { stdout: "recipe", written: { "work/notes.txt": "recipe" }, ...warns(/read-only/) },
    { files, grant: "read", readBack: ["work/notes.txt"] },
  ),
  sh(
    "a grant to write",
    't=$(mktemp); tr a-z A-Z <notes.txt >"$t"; mv "$t" notes.txt; mkdir -p a/b',
    { written: { "work/notes.txt": "RECIPE", "work/a/b": "directory" } },
    { files, grant: "write", readBack: ["work/notes.txt", "work/a/b"] },
  ),
  sh("the hook's own folder is read-only", 'echo x >"$SKILL/hook.sh"; echo "went on $?"', {
    stdout: "went on 1\n",
    ...warns(/read-only/),
  }),
  sh(
    "the data folder lasts",
    'echo a >>"$DATA/log"',
    { written: { "data/log": "a\na\na\n" } },
    { runs: 3, readBack: ["data/log"] },
  ),
  sh(
    "and is made only when it is written to",
    'mkdir -p "$DATA"; ls "$DATA"; [ ! -e "$DATA/x" ]',
    { written: { data: null } },
    { readBack: ["data"] },
  ),
  sh(
    "/tmp and the home do not last, which is warned of",
    "cat /tmp/n ~/n 2>/dev/null; echo 1 >/tmp/n; echo 1 >~/n",
    { stdout: "", ...warns(/~\/n.*new home folder/, /\/tmp\/n/) },
    { runs: 2 },
  ),
  sh(
    "nothing else can be reached",
    'cat "$SKILL/../secret.txt" /etc/passwd; ls "$ROOT"',
    { stdout: "data\nskill\nwork\n", warnings: [has(/outside the sandbox/), has(/./)] },
    { files },
  ),
  py(
    "a link leads nowhere but to what the run sees",
    "import os\nos.chdir(os.environ['SKILL'])\nprint([os.path.exists(p) for p in ('out', 'up/secret.txt', 'loop', 'in')])",
    { stdout: "[False, False, False, True]\n", ...warns(/secret\.txt/) },
    {
      files: {
        ...files,
        out: { link: "../secret.txt" },
        up: { link: ".." },
        loop: { link: "loop" },
        in: { link: "hook.py" },
      },
    },
  ),
  sh(
    "nor can one be written through",
    'echo x >"$DATA/out"; echo y >"$DATA/own"; true',
    { written: { "secret.txt": "secret", "skill/kept": "kept" }, ...warns(/read-only/) },
    {
      files: {
        ...files,
        kept: "kept",
        "@/data/out": { link: "../secret.txt" },
        "@/data/own": { link: "../skill/kept" },
      },
      readBack: ["secret.txt", "skill/kept"],
    },
  ),
  sh(
    "no link can be left on the host",
    'ln -s ../secret.txt "$DATA/l" || echo refused',
    { stdout: "refused\n", written: { "data/l": null }, missing: ["making links outside the sandbox's own folders"] },
    { files, readBack: ["data/l"] },
  ),
];
