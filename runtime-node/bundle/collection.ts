import { dirname, isAbsolute, join, resolve } from "pathe";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import type { FileSystem } from "../../src/files/file-system.js";
import { isInside, isReallyInside } from "../../src/files/paths.js";
import { isPrivateName } from "../../src/files/private-names.js";
import { whyPrivate } from "./secrets.js";

/** The file that marks a folder as a bundle. Such a folder is never bundled itself, and may be overwritten. */
export const MARKER = ".skillrig-bundle";

const IGNORED = new Set([".git", ".hg", ".svn", ".wrangler", ".venv", "__pycache__", ".DS_Store", "node_modules"]);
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

  /** Reports the files that were left out although a user might expect them in the bundle. */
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

  /**
   * Copies a folder. `node_modules` is copied only with `packages`. Media files are copied only with `media`, which is
   * for folders whose files a model may be shown.
   */
  addFolder(root: string, place: string, { packages = false, media = false } = {}): void {
    const visit = (folder: string, at: string) => {
      const entries = this.fs.readFolder(folder);
      if (entries.some(({ name }) => name === MARKER)) return;
      for (const { name, kind } of entries) {
        const [path, inBundle] = [join(folder, name), join(at, name)];
        if (IGNORED.has(name) && !(packages && name === "node_modules")) continue;
        if (kind === "directory" && isPrivateName(name))
          this.#leaveOut(path, "folders with this name usually hold secrets");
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
      this.#leaveOut(path, "it is a link whose target is missing or outside its folder");
    else if (!isAbsolute(link) && isInside(root, resolve(dirname(path), link))) this.files[place] ??= { link };
    else this.addFile(path, place);
  }

  #leaveOut(path: string, why: string): void {
    this.#leftOut.set(path, {
      severity: "info",
      code: "bundle",
      message: `This was left out of the bundle: ${why}.`,
      path,
    });
  }
}
