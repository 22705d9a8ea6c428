// Turns what a user picks, drops or pastes into work.
import { zipSync } from "fflate";
import { decodeText } from "../../../src/files/text.js";
import { assertZipSize, readZip } from "../../../src/files/zip.js";
import { badInput } from "../../../src/work/bad-input.js";
import { isConfig, isLeftOut, placeOf, skillFiles } from "../../../src/work/file-selection.js";
import { fileOf, folderName, limitError, validateFiles, type Work, type WorkFile } from "../../../src/work/work.js";

/** Imported work, and the files and folders that were left out. */
export interface Intake {
  work: Work;
  leftOut: string[];
}

interface Offered {
  path: string;
  size: number;
  read(): Promise<WorkFile>;
}

/** The maximum number of entries that are scanned in a dropped folder. */
const MAX_WALKED = 50_000;

const offer = (path: string, file: File): Offered => ({
  path,
  size: file.size,
  read: async () => fileOf(new Uint8Array(await file.arrayBuffer())),
});

/** Keeps only skills, plugins and config. A whole repository may be too large even if its skills are not. */
async function narrow(offered: Offered[]): Promise<Offered[]> {
  const configs = offered.filter(({ path, size }) => isConfig(path) && size < 1 << 20);
  const texts = await Promise.all(configs.map(async ({ read }) => decodeText((await read()).content).text));
  const paths = offered.map(({ path }) => path);
  const selected = new Set(skillFiles(paths, texts.join("\n")));
  return selected.size > 0 ? offered.filter(({ path }) => selected.has(path)) : offered;
}

async function take(all: Offered[], fallbackName: string): Promise<Intake> {
  const leftOut = new Set<string>();
  let offered = all.filter(({ path }) => {
    const name = path.split("/").find(isLeftOut);
    if (name) leftOut.add(name);
    return !name;
  });
  const top = offered[0]?.path.split("/")[0] ?? "";
  const isWrapped = offered.every(({ path }) => path.startsWith(`${top}/`));
  const { name, prefix } = placeOf(isWrapped ? top : fallbackName);
  offered = offered.map((each) => ({ ...each, path: prefix + each.path.slice(isWrapped ? top.length + 1 : 0) }));
  if (offered.length === 0) throw badInput("It has no files to open.", "Choose a folder that holds a SKILL.md.");

  const excess = () => limitError(offered.map(({ size }) => size));
  if (excess()) {
    offered = await narrow(offered);
    leftOut.add("everything outside skills, plugins and config");
  }
  if (excess()) throw excess();
  const files = await Promise.all(offered.map(async ({ path, read }) => [path, await read()] as const));
  return { work: { name: folderName(name), files: validateFiles(new Map(files)), inputs: {} }, leftOut: [...leftOut] };
}

async function fromZip(zip: File): Promise<Intake> {
  assertZipSize(zip.size);
  const offered = Object.entries(readZip(new Uint8Array(await zip.arrayBuffer()))).map(([path, entry]) => {
    const file = entry as WorkFile;
    return { path, size: file.content.length, read: async () => file };
  });
  return take(offered, zip.name.replace(/\.\w+$/, ""));
}

function skillNameIn(text: string): string {
  return /^name:[ \t]*["']?(?:[\w-]+:)?([\w.-]+)/m.exec(text.slice(0, 8192))?.[1] ?? "my-skill";
}

function fromSkillFile(file: WorkFile): Intake {
  const name = folderName(skillNameIn(decodeText(file.content).text));
  return { work: { name, files: validateFiles(new Map([["SKILL.md", file]])), inputs: {} }, leftOut: [] };
}

/** Creates work from the text of one SKILL.md. */
export function fromText(text: string): Intake {
  if (!text.trim()) throw badInput("There is no text.", "Paste a whole SKILL.md, starting with its first ---.");
  return fromSkillFile(fileOf(text));
}

/** Creates work from a file picker's result: a folder's files, a zip, or single files. */
export async function fromFiles(files: readonly File[]): Promise<Intake> {
  const [first] = files;
  if (first && files.length === 1 && !first.webkitRelativePath) {
    if (/\.(zip|skill|plugin)$/i.test(first.name)) return fromZip(first);
    if (!/\.(md|toml)$/i.test(first.name)) throw badInput(`${first.name} is not a folder, a zip or a SKILL.md.`);
    if (/\.md$/i.test(first.name) && !isConfig(first.name) && !limitError([first.size])) {
      return fromSkillFile(await offer("", first).read());
    }
  }
  const offered = files.map((file) => offer(file.webkitRelativePath || file.name, file));
  return take(offered, "skills");
}

const fileIn = (entry: FileSystemEntry) =>
  new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));

async function childrenOf(folder: FileSystemEntry): Promise<FileSystemEntry[]> {
  const reader = (folder as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // A reader returns at most a hundred entries at a time.
  for (let count = -1; count < children.length; ) {
    count = children.length;
    children.push(...(await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))));
  }
  return children;
}

/** Creates work from dropped files. `entries` must be taken from the event while it is being handled. */
export async function fromDrop(entries: readonly FileSystemEntry[], files: readonly File[]): Promise<Intake> {
  if (!entries.some(({ isDirectory }) => isDirectory)) return fromFiles(files);
  const queue = [...entries];
  const offered: Promise<Offered>[] = [];
  for (const entry of queue) {
    if (queue.length > MAX_WALKED) throw badInput("It has too many files to scan.", "Drop one of its subfolders.");
    const path = entry.fullPath.slice(1);
    if (isLeftOut(entry.name)) offered.push(Promise.resolve(offer(path, new File([], entry.name))));
    else if (entry.isDirectory) queue.push(...(await childrenOf(entry)));
    else offered.push(fileIn(entry).then((file) => offer(path, file)));
  }
  return take(await Promise.all(offered), "skills");
}

/** Packs the work's folder as a zip, keeping the executable bits of its scripts. */
export function toZip({ name, files }: Work): Blob {
  const entries = Array.from(files, ([path, { content, mode }]) => [
    `${name}/${path}`,
    [content, { os: 3, attrs: (0o100000 | mode) << 16 }],
  ]);
  return new Blob([zipSync(Object.fromEntries(entries)) as Uint8Array<ArrayBuffer>], { type: "application/zip" });
}
