import { code, has, scripts } from "./case.js";

const py = scripts("python3", "hook.py");

/** These give the same with the real Python. */
export const pythonCases = [
  py(
    "a guard with json and re",
    code`import json, re, sys
if __name__ == "__main__" and re.match(r"rm\b", (command := json.load(sys.stdin)["command"])):
    print("no", command, file=sys.stderr)
    sys.exit(2)`,
    { exitCode: 2, stderr: "no rm é\n" },
    { stdin: '{"command":"rm é"}', env: { PYTHONUTF8: "1" } },
  ),
  py(
    "argv, env, cwd and __file__",
    'import os, sys\nprint(sys.argv[1:], os.environ["A"], os.getcwd(), __file__)',
    "['a b'] a @/work @/skill/hook.py\n",
    { args: ["a b"], env: { A: "a" } },
  ),
  py("an exception exits 1, with the script's frames alone", "def f():\n    raise ValueError('bad')\nf()", {
    exitCode: 1,
    stderr: has(/^Traceback.*\n {2}File "@\/skill\/hook.py", line 3[\s\S]*ValueError: bad\n$/),
  }),
  py("exit with a message", "import sys; sys.exit('why')", { exitCode: 1, stderr: "why\n" }),
  py("endless recursion is a RecursionError", "def f(): f()\ntry: f()\nexcept RecursionError: print('deep')", "deep\n"),
  py(
    "local modules and packages come before the library",
    "import shlex\nfrom core.rules import N\nprint(shlex.N, N)",
    "1 2\n",
    { runs: 5, files: { "shlex.py": "N = 1", "core/__init__.py": "", "core/rules.py": "N = 2" } },
  ),
  py(
    "files, and one that is never closed",
    code`import atexit, fcntl, os, tempfile
from pathlib import Path
folder = Path(os.environ["DATA"]) / "logs"
folder.mkdir(parents=True, exist_ok=True)
with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as file:
    fcntl.flock(file, fcntl.LOCK_EX)
    file.write("one, long")
os.replace(file.name, folder / "a")
with open(folder / "a", "r+") as file:
    file.seek(3); file.truncate()
log = open(folder / "a", "a")
log.write("two")
atexit.register(print, "bye")
print([each.name for each in folder.iterdir()], (folder / "a").stat().st_size, (folder / "a").stat().st_mtime > 1e9)`,
    { stdout: "['a'] 3 True\nbye\n", written: { "data/logs/a": "onetwo" } },
    { readBack: ["data/logs/a"] },
  ),
  py(
    "the common library",
    code`import argparse, asyncio, dataclasses, datetime, hashlib, logging, signal, subprocess, tempfile, uuid
@dataclasses.dataclass
class A: n: int
async def main():
    await asyncio.sleep(0.01)
    return A(argparse.ArgumentParser().parse_args([]) and 1)
signal.signal(signal.SIGALRM, print); signal.alarm(50)
with tempfile.TemporaryDirectory() as folder: open(folder + "/a", "w").close()
print(asyncio.run(main()), hashlib.sha256(b"a").hexdigest()[:8], datetime.datetime.now().year > 2000, len(str(uuid.uuid4())))`,
    "A(n=1) ca978112 True 36\n",
  ),
  {
    name: "python3 -c",
    program: ["python3", "-uc", "import sys; print(sys.argv)", "a"],
    want: { stdout: "['-c', 'a']\n" },
  },
  { name: "python3 -m", program: "python3 -m json.tool --compact", stdin: '{ "a": 1 }', want: { stdout: '{"a":1}\n' } },
  {
    name: "a script that is not there exits 2",
    program: ["python3", "@/skill/gone.py"],
    want: { exitCode: 2, stderr: has(/can't open file/) },
  },
];

const UV_SCRIPT =
  "#!/usr/bin/env -S uv run --script\n# /// script\n# dependencies = []\n# ///\nimport sys; print(sys.argv[1])";

/** These would not. */
export const sandboxPythonCases = [
  {
    name: "uv run",
    program: 'uv run --quiet --with x "$SKILL"/a.py one',
    files: { "a.py": UV_SCRIPT },
    want: { stdout: "one\n", executor: "python" },
  },
  { name: "uv on a first line", program: ["@/skill/a", "one"], files: { a: UV_SCRIPT }, want: { stdout: "one\n" } },
  py(
    "a missing package is named though its error is caught",
    "try:\n    from dotenv import load\nexcept ImportError:\n    pass",
    { missing: ["dotenv"] },
  ),
  py(
    "so is one that is only looked for",
    "import importlib.util, shutil\nprint(importlib.util.find_spec('yaml'), shutil.which('ruff'))",
    { stdout: "None None\n", missing: ["yaml", "ruff"] },
  ),
  py("so is a program", "import subprocess\ntry: subprocess.run(['git', 'status'])\nexcept OSError: pass", {
    missing: ["subprocess (git)"],
  }),
  py("so is the network", "import urllib.request as r\ntry: r.urlopen('http://127.0.0.1:1/')\nexcept OSError: pass", {
    missing: ["urllib.request"],
  }),
  py(
    "nothing is left for the next run",
    "import json, os\nprint(hasattr(json, 'mark'), 'MARK' in os.environ)\njson.mark = os.environ['MARK'] = '1'",
    "False False\n",
    { runs: 3 },
  ),
  py(
    "each run has its own random numbers",
    "import os, random\nf = open(os.environ['DATA'] + '/r', 'a+')\nprint(random.random(), file=f)\nf.seek(0)\nprint(len(set(f)))",
    "3\n",
    { runs: 3 },
  ),
];
