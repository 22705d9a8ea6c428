import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN } from "../../support/cli.js";
import { machine } from "../daemon/machine.js";
import { LOCAL, onBash, run, SHARED } from "./project.js";

/** A machine that has `skillrig` on its PATH. */
function installed(files) {
  const place = machine({ ...files, "bin/skillrig": `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n` });
  const pathOf = (name) => join(place.workspace, name);
  chmodSync(pathOf("bin/skillrig"), 0o755);
  const env = { PATH: `${pathOf("bin")}:${process.env.PATH}` };
  const skillrig = (line) => place.run(line.split(" "), "", { env });
  const doctor = async () => {
    const { status, stdout } = await skillrig("doctor --json");
    return { status, ...JSON.parse(stdout) };
  };
  return { ...place, pathOf, skillrig, doctor };
}

test("doctor passes after adopt, and then finds a hook that lapses and runs twice", { timeout: 120_000 }, async () => {
  const hooks = { PreToolUse: [{ hooks: [run("bash guard.sh")] }], SessionEnd: [{ hooks: [run("touch ended")] }] };
  const { skillrig, doctor, pathOf, status } = installed({
    [SHARED]: JSON.stringify({ hooks }),
    "guard.sh": "echo x >> log",
  });
  expect((await skillrig("adopt claude-code --write")).stdout).toContain(
    "subprocess: it writes the file log (guard.sh:1)",
  );
  expect(await doctor()).toMatchObject({ status: 0, connections: [{ transport: "http", ok: true }], problems: [] });
  expect([readFileSync(pathOf("log"), "utf8"), existsSync(pathOf("ended"))]).toEqual(["x\n", false]);
  expect((await status()).sessions).toBe(0);

  writeFileSync(pathOf("guard.sh"), "exit 1");
  writeFileSync(pathOf(SHARED), onBash([run("bash guard.sh")]));
  const { status: code, problems } = await doctor();
  expect([code, problems.map(({ kind }) => kind)]).toEqual([1, ["twice", "lapsed"]]);
  expect(problems[0].fix).toContain("skillrig adopt claude-code --write");
});

test("doctor finds a missing command, a second connection and an untrusted file", { timeout: 120_000 }, async () => {
  const connection = onBash([run("no-such-skillrig hook --agent codex")]);
  const { doctor } = installed({
    ".codex/hooks.json": connection,
    "~/.codex/hooks.json": connection,
    ".skillrig/hooks/codex.json": '{"version": 1, "hooks": []}',
  });
  const { status, problems } = await doctor();
  expect([status, problems.map(({ message }) => message)]).toEqual([
    1,
    [expect.stringContaining("runs twice"), expect.stringContaining("127"), expect.stringContaining("not trusted")],
  ]);
});

test("connect --remove leaves the other settings, and deletes a plugin", { timeout: 120_000 }, async () => {
  const mine = onBash([run("mine")], { model: "opus" });
  const { skillrig, pathOf } = installed({ [LOCAL]: mine });
  await skillrig("connect claude-code --write --scope local");
  const removed = JSON.parse((await skillrig("connect claude-code --remove --json")).stdout).removed;
  expect(removed).toEqual([pathOf(LOCAL)]);
  expect(JSON.parse(readFileSync(pathOf(LOCAL), "utf8"))).toEqual(JSON.parse(mine));
  const { path } = JSON.parse((await skillrig("connect opencode --write --json")).stdout);
  await skillrig("connect opencode --remove");
  expect(existsSync(path)).toBe(false);
});
