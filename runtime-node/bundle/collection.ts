import { dirname, isAbsolute, join, resolve } from "pathe";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import type { FileSystem } from "../../src/files/file-system.js";
import { isInside, isReallyInside } from "../../src/files/paths.js";
import { isPrivateName } from "../../src/files/private-names.js";
import { whyPrivate } from "./secrets.js";

/** Marks a folder as a bundle, which is never bundled and may be written over. */
export const MARKER = ".skillrig-bundle";

const CLUTTER = new Set([".git", ".hg", ".svn", ".wrangler", ".venv", "__pycache__", ".DS_Store", "node_modules"]);
const MEDIA = /\.(png|jpe?g|gif|webp|mp4|mov|webm|pdf|zip|gz)$/i;

/** A file of a bundle. */
export type Bundled = { content: Uint8Array; mode: number } | { link: string };

/** The files that go into a bundle, by their paths in it. */
export class Collection {
  readonly files: Record<string, Bundled> = {};
  readonly #leftOut = new Map<string, Diagnostic>();

  constructor(
    private readonly fs: FileSystem,
    private readonly tokens: readonly string[],
  ) {}

  /** What was left out that someone might have expected. */
  get diagnostics(): Diagnostic[] {
    return [...this.#leftOut.values()];
  }

  addText(place: string, text: string): void {
    this.files[place] = { content: new TextEncoder().encode(text), mode: 0o644 };
  }

  addFile(path: string, place: string): void {
    const stat = this.fs.stat(path);
    if (stat?.kind !== "file" || place in this.files) return;
    const content = this.fs.readFile(path);
    const why = whyPrivate(path, content, this.tokens) ?? whyPrivate(this.fs.realPath(path), new Uint8Array(), []);
    if (why) this.#leaveOut(path, why);
    else this.files[place] = { content, mode: stat.mode };
  }

  /** Copies a folder. Installed packages come only if asked for, and media only where a model might be shown them. */
  addFolder(root: string, place: string, { packages = false, media = false } = {}): void {
    const visit = (folder: string, at: string) => {
      const entries = this.fs.readFolder(folder);
      if (entries.some(({ name }) => name === MARKER)) return;
      for (const { name, kind } of entries) {
        const [path, inBundle] = [join(folder, name), join(at, name)];
        if (CLUTTER.has(name) && !(packages && name === "node_modules")) continue;
        if (kind === "directory" && isPrivateName(name)) this.#leaveOut(path, "folders of this name hold secrets");
        else if (kind === "directory") visit(path, inBundle);
        else if (kind === "symlink") this.#addLink(root, path, inBundle);
        else if (media || !MEDIA.test(name)) this.addFile(path, inBundle);
      }
    };
    if (this.fs.stat(root)?.kind === "directory") visit(root, place);
  }

  #addLink(root: string, path: string, place: string): void {
    const link = this.fs.readLink(path);
    if (!this.fs.stat(path) || !isReallyInside(this.fs, root, path))
      this.#leaveOut(path, "it is a link that leads out of its folder");
    else if (!isAbsolute(link) && isInside(root, resolve(dirname(path), link))) this.files[place] ??= { link };
    else this.addFile(path, place);
  }

  #leaveOut(path: string, why: string): void {
    this.#leftOut.set(path, { severity: "info", code: "bundle", message: `This was left out: ${why}.`, path });
  }
}
