// Runs in every host, so it uses nothing of Node's.
import { writeTree } from "../../../src/files/tree.js";

let count = 0;

/**
 * Lays a case out below `base`, in `skill`, `work` and `data`, and runs it. Its program is a shell line or a list of
 * words, in which `@` stands for the case's folder. Gives the last result, with the files that the case asks about.
 */
export async function stage({ fs, executor, base = "/tmp/cases" }, { program, files = {}, grant, ...rest }) {
  const root = `${base}/case ${count++}`;
  const [skill, work, data] = ["skill", "work", "data"].map((name) => `${root}/${name}`);
  for (const folder of [skill, work]) fs.makeFolder(folder);
  const entries = Object.entries(files).map(([name, entry]) => [
    name.startsWith("@/") ? name.slice(2) : `skill/${name}`,
    Array.isArray(entry) ? Uint8Array.from(entry) : entry,
  ]);
  writeTree(fs, root, Object.fromEntries(entries));
  const [command, ...args] = Array.isArray(program) ? program.map((word) => word.replace(/^@/, root)) : [];
  const { stdin = "", timeoutMs = 30_000, maxOutputBytes = 8192, limits, urls = [], runs = 1, readBack = [] } = rest;
  const request = {
    program: command ? { command, args } : { script: program, shell: "bash" },
    cwd: work,
    stdin,
    timeoutMs,
    maxOutputBytes,
    limits,
    env: { SKILL: skill, DATA: data, ROOT: root, ...rest.env },
    access: {
      read: grant === "read" ? [skill, work] : [skill],
      write: grant === "write" ? [data, work] : [data],
      urls,
    },
  };
  for (let run = 1; run < runs; run++) await executor.run(request);
  const result = await executor.run(request);
  const contentOf = (path) =>
    fs.stat(path)?.kind === "file" ? new TextDecoder().decode(fs.readFile(path)) : fs.stat(path)?.kind;
  const written = Object.fromEntries(readBack.map((name) => [name, contentOf(`${root}/${name}`) ?? null]));
  return JSON.parse(JSON.stringify({ ...result, written }).replaceAll(root, "@"));
}
