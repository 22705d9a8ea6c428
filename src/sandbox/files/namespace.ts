import type { Access } from "../../execution/executor.js";
import type { FileKind } from "../../files/file-system.js";
import { toText } from "../encoding.js";
import { type Entry, type HostContext, HostEntry, ScratchEntry } from "./entry.js";
import { FileError, onHost } from "./errors.js";
import { HOME, TEMP } from "./reach.js";

/** Where a path leads. */
export interface Place {
  /** With no link in it. */
  path: string;
  name: string;
  /** `undefined` where nothing is there yet. */
  entry: Entry | undefined;
  /** The run's own entry at this path. Inside a mount, there is one only on the way to another mount. */
  scratch: ScratchEntry | undefined;
  /** Set where the path is the host's. */
  mount: { root: string; writable: boolean } | undefined;
  /** The folder above. Where that is missing too, its `entry` is `undefined`. */
  above: Place | undefined;
}

/** Every run has its own of these, even below a mount, such as one of the root. */
const OWN_FOLDERS = [TEMP, HOME, "/usr/bin", "/bin", "/dev"];

const MAX_LINKS = 40;
const MAX_PATH = 4096;
const MAX_ENTRIES = 10_000;

/**
 * The tree of one run: scratch folders, with some of the host's mounted under their own paths. Links are followed
 * here, a name at a time, and never by the host, so a link can only lead to what the run sees anyway.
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

  /** Counts one more file, folder or link against the run. */
  count(): number {
    if (++this.#entries > MAX_ENTRIES) this.host.meter.stop("limit", `exceeded the limit of ${MAX_ENTRIES} files`);
    return this.#entries;
  }

  /** A scratch entry that is in no folder yet. */
  create(kind: FileKind): ScratchEntry {
    return new ScratchEntry(kind, this.count(), this.host.meter);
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
    // Windows would read a backslash as a separator, and climb out of the mount by it.
    if (name.includes("\\")) return place;
    this.host.meter.spend(0.01);
    const stat = onHost(path, () => this.host.fs.linkStat(path));
    if (!scratch) place.entry = stat && new HostEntry(this.host, path, stat);
    else if (stat && stat.kind !== "directory") place.mount = undefined;
    return place;
  }

  /** Follows an absolute path. The last name is followed too if it is a link, unless `follow` is false. */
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

  /** What a link holds. */
  targetOf({ path, scratch }: Place): string {
    return scratch ? toText(scratch.read()) : onHost(path, () => this.host.fs.readLink(path));
  }
}
