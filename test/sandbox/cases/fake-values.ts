import { expect } from "vitest";
import { code, scripts } from "./case.js";

const [sh, js, mjs, py] = [
  scripts("bash", "hook.sh"),
  scripts("node", "hook.js"),
  scripts("node", "hook.mjs"),
  scripts("python3", "hook.py"),
];
const asks = (script, source, name, answer, more = {}) =>
  script(source, source, { stdout: `${answer}\n`, warnings: [expect.stringContaining(`asked for ${name},`)] }, more);

/** The sandbox has its own answers about the machine and the user, so a hook that asks gets a warning. */
export const fakeValueCases = [
  asks(sh, '[ "$(uname)" = Darwin ] || uname -s', "uname", "Linux"),
  asks(sh, "env hostname", "hostname", "localhost"),
  asks(sh, "/usr/bin/id -u", "id", "1000"),
  asks(sh, "whoami", "whoami", "sandbox"),
  asks(sh, "case $OSTYPE in darwin*) ;; *) echo other ;; esac", "$OSTYPE", "other"),
  asks(sh, code`echo "\${MACHTYPE%%-*}"`, "$MACHTYPE", "x86_64"),
  asks(sh, "echo $HOSTTYPE", "$HOSTTYPE", "x86_64"),
  asks(sh, code`echo "\${HOSTNAME:-none}"`, "$HOSTNAME", "localhost"),
  asks(sh, "(( EUID == 0 )) || echo no", "$EUID", "no"),
  asks(sh, "echo $USER", "$USER", "sandbox"),
  sh("a script's own variables and functions", "HOSTNAME=a; id() { echo $HOSTNAME $USER; }; id", "a b\n", {
    env: { USER: "b" },
  }),

  asks(js, "console.log(process.platform)", "process.platform", "linux"),
  asks(js, "console.log(process.getuid())", "process.getuid()", "1000"),
  asks(js, "console.log(process.env.USER)", "$USER", "sandbox"),
  asks(js, 'console.log(require("os").userInfo().username)', "os.userInfo()", "sandbox"),
  asks(mjs, 'import { hostname } from "node:os"; console.log(hostname())', "os.hostname()", "localhost"),
  asks(mjs, 'import { arch } from "node:process"; console.log(arch)', "process.arch", "wasm32"),
  mjs(
    "importing process and os asks nothing",
    'import process, { argv } from "node:process"; import os from "os"; console.log(process.env.USER, os.EOL.length)',
    "b 1\n",
    { env: { USER: "b" } },
  ),

  asks(py, "import platform; print(platform.system())", "os.uname()", "wasi", { runs: 5 }),
  asks(py, "from sys import platform; print(platform)", "sys.platform", "wasi"),
  asks(py, "import os; print(os.geteuid())", "os.geteuid()", "1000"),
  asks(py, "import getpass; print(getpass.getuser())", "$USER", "sandbox"),
  asks(py, "import socket; print(socket.gethostname())", "socket.gethostname()", "localhost"),
  py(
    "what Python's library reads for itself is not the hook's question",
    "import asyncio, pathlib, platform, shutil, sys, uuid\nprint(pathlib.Path.home().name, hasattr(sys, 'frozen'))",
    "sandbox False\n",
  ),
];
