import type { Access } from "../../execution/executor.js";
import type { FileKind } from "../../files/file-system.js";
import { toText } from "../encoding.js";
import { type Entry, type HostContext, HostEntry, ScratchEntry } from "./entry.js";
import { FileError, onHost } from "./errors.js";
import { HOME, TEMP } from "./reach.js";

/** The result of resolving a path. */
export interface Place {
  /** The real path, with all links resolved. */
  path: string;
  name: string;
  /** `undefined` if nothing exists at this path. */
  entry: Entry | undefined;
  /** The run's in-memory entry at this path. Inside a mount, only the parent folders of another mount have one. */
  scratch: ScratchEntry | undefined;
  /** Set if the path is in a mounted folder of the host. */
  mount: { root: string; writable: boolean } | undefined;
  /** The parent folder. If the parent is also missing, its `entry` is `undefined`. */
  above: Place | undefined;
  /** Set if the host cannot have a file of this name. */
  hasInvalidName?: true;
}

/** Every run has its own copy of these folders, even if they are inside a mount, such as a mount of `/`. */
const OWN_FOLDERS = [TEMP, HOME, "/usr/bin", "/bin", "/dev"];

const MAX_LINKS = 40;
const MAX_PATH = 4096;
const MAX_ENTRIES = 10_000;

/**
 * The file tree of one run: in-memory (scratch) folders, and some host folders mounted at their own paths. This class
 * resolves links one path segment at a time. The host never does, so a link can only lead to what the run already sees.
 */
export class Namespace {
  #mounts = new Map<string, Place["mount"]>();
  #root: Place;
  #entries = 0;

  constructor(
    private readonly host: HostContext,
    access: Access,
    cwd: string,
  ) {
    const root = this.create("directory");
    root.fixed = true;
    for (const path of [...OWN_FOLDERS, cwd, ...access.read, ...access.write]) {
      let folder = root;
      for (const name of path.split("/")) {
        if (!name) continue;
        const child = folder.children.get(name) ?? this.create("directory");
        child.fixed = true;
        folder.children.set(name, child);
        folder = child;
      }
    }
    for (const path of OWN_FOLDERS) this.#mounts.set(path, undefined);
    for (const path of access.read) this.#mounts.set(path, { root: path, writable: false });
    for (const path of access.write) this.#mounts.set(path, { root: path, writable: true });
    this.#root = { path: "/", name: "", entry: root, scratch: root, mount: this.#mounts.get("/"), above: undefined };
  }

  /** Counts one more file, folder or link towards the run's limit. */
  count(): number {
    if (++this.#entries > MAX_ENTRIES) this.host.meter.stop("limit", `exceeded the limit of ${MAX_ENTRIES} files`);
    return this.#entries;
  }

  /** Creates a scratch entry that is not in any folder yet. */
  create(kind: FileKind): ScratchEntry {
    return new ScratchEntry(kind, this.count(), this.host.meter);
  }

  /** Windows reads a backslash as a separator, so a name could leave the mount by it. There, `.\.` is the folder itself. */
  #allowsBackslash(folder: string): boolean {
    const { fs } = this.host;
    return onHost(folder, () => fs.stat(folder) !== undefined && fs.linkStat(`${folder}/.\\.`) === undefined);
  }

  #step(above: Place, name: string): Place {
    const path = above.path === "/" ? `/${name}` : `${above.path}/${name}`;
    const scratch = above.scratch?.children.get(name);
    const isTop = this.#mounts.has(path);
    const place: Place = {
      path,
      name,
      entry: scratch,
      scratch,
      mount: isTop ? this.#mounts.get(path) : above.mount,
      above,
    };
    if (isTop || !place.mount || !above.entry) return place;
    if (name.includes("\\") && !this.#allowsBackslash(above.path)) return { ...place, hasInvalidName: true };
    this.host.meter.spend(0.01);
    const stat = onHost(path, () => this.host.fs.linkStat(path));
    // Files that come from a browser or from Windows have no modes of their own. A script among them counts as executable.
    const isUnknown = stat?.kind === "file" && stat.mode === 0o666 && !place.mount.writable;
    if (!scratch) place.entry = stat && new HostEntry(this.host, path, isUnknown ? { ...stat, mode: 0o755 } : stat);
    else if (stat && stat.kind !== "directory") place.mount = undefined;
    return place;
  }

  /** Resolves an absolute path. If the last segment is a link, it is also followed, unless `follow` is false. */
  locate(path: string, follow = true): Place {
    if (path.length > MAX_PATH) throw new FileError("ENAMETOOLONG");
    if (path.includes("\0")) throw new FileError("EINVAL");
    const names = path.split("/").reverse();
    let place = this.#root;
    let links = 0;
    for (let name = names.pop(); name !== undefined; name = names.pop()) {
      if (place.entry && place.entry.kind !== "directory") throw new FileError("ENOTDIR", path);
      if (name === "" || name === ".") continue;
      if (name === "..") {
        if (!place.entry) throw new FileError("ENOENT", path);
        place = place.above ?? place;
        continue;
      }
      const next = this.#step(place, name);
      if (next.entry?.kind === "symlink" && (follow || names.length > 0)) {
        if (++links > MAX_LINKS) throw new FileError("ELOOP", path);
        const target = this.targetOf(next);
        this.host.meter.spendOnCall(target.length * 50);
        names.push(...target.split("/").reverse());
        if (target.startsWith("/")) place = this.#root;
      } else place = next;
    }
    return place;
  }

  /** Returns the target of a link. */
  targetOf({ path, scratch }: Place): string {
    return scratch ? toText(scratch.read()) : onHost(path, () => this.host.fs.readLink(path));
  }
}
