import { byName } from "../../base/compare.js";
import type { Access } from "../../execution/executor.js";
import type { FileKind, FolderEntry } from "../../files/file-system.js";
import { isInside } from "../../files/paths.js";
import { isProgram, systemProgram } from "../command-line/commands.js";
import { toBytes } from "../encoding.js";
import type { Notes } from "../notes.js";
import { appendTo, type Entry, type HostContext, HostEntry, ScratchEntry, USUAL_MODES } from "./entry.js";
import { FileError, onHost } from "./errors.js";
import { Namespace, type Place } from "./namespace.js";
import { HOME, Reach, TEMP } from "./reach.js";

/** How a file is opened. */
export interface OpenMode {
  write?: boolean;
  create?: boolean;
  exclusive?: boolean;
  truncate?: boolean;
  /** If false, opening a link fails. */
  follow?: boolean;
  /** The mode of a file that is created. */
  permissions?: number;
}

const DEVICE = /^\/dev\/(null|zero|u?random|std(in|out|err)|fd\/[012])$/;

/** The files of one run. Paths are absolute, and a failure is a `FileError`. */
export class FileView {
  #tree: Namespace;
  #reach: Reach;
  #writable: string[];

  constructor(
    private readonly host: HostContext,
    private readonly notes: Notes,
    access: Access,
    cwd: string,
  ) {
    this.#tree = new Namespace(host, access, cwd);
    this.#reach = new Reach(notes, cwd);
    this.#writable = [TEMP, HOME, cwd];
  }

  /**
   * Returns the entry at a path. Unless `quiet` is set, a missing entry is noted, as a subprocess might have found it.
   */
  find(path: string, { follow = true, quiet = false } = {}): Entry | undefined {
    const place = this.#tree.locate(path, follow);
    if (place.entry || place.mount) return place.entry;
    if (DEVICE.test(place.path)) return new ScratchEntry("other", 0, this.host.meter);
    const program = systemProgram(place.path);
    if (program && isProgram(program))
      return Object.assign(new ScratchEntry("file", 0, this.host.meter), { mode: 0o755 });
    if (quiet) return undefined;
    if (program) this.notes.lack(program);
    else this.#reach.sought(place.path);
    return undefined;
  }

  /** Like `find`, but throws if the entry is missing. */
  stat(path: string, follow = true): Entry {
    return this.find(path, { follow }) ?? fail("ENOENT", path);
  }

  /** Returns the content of a regular file, or `undefined` if there is no such file. */
  content(path: string): Uint8Array | undefined {
    try {
      const entry = this.find(path);
      return entry?.kind === "file" ? entry.read() : undefined;
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  /** Returns the path with all links resolved. */
  realPath(path: string, mayBeAbsent: "none" | "last" | "any" = "none"): string {
    const place = this.#tree.locate(path);
    if (place.entry || this.find(path)) return place.path;
    if (mayBeAbsent === "none" || (mayBeAbsent === "last" && !place.above?.entry)) fail("ENOENT", path);
    return place.path;
  }

  readLink(path: string): string {
    if (this.stat(path, false).kind !== "symlink") fail("EINVAL", path);
    return this.#tree.targetOf(this.#tree.locate(path, false));
  }

  /** Lists a folder, sorted by name. */
  list(path: string): FolderEntry[] {
    if (this.stat(path).kind !== "directory") fail("ENOTDIR", path);
    const place = this.#tree.locate(path);
    if (!place.mount && place.scratch?.fixed && place.path !== TEMP) this.#reach.sought(place.path);
    const { fs, meter } = this.host;
    const hosted = place.mount ? onHost(path, () => (fs.stat(place.path) ? fs.readFolder(place.path) : [])) : [];
    const kinds = new Map(hosted.map(({ name, kind }) => [name, kind]));
    for (const [name, { kind }] of place.scratch?.children ?? []) kinds.set(name, kind);
    meter.spend(0.01 + kinds.size / 500);
    return [...kinds].map(([name, kind]) => ({ name, kind })).sort(byName);
  }

  #assertWritable({ path, mount, hasInvalidName }: Place): void {
    if (hasInvalidName) fail("EINVAL", path);
    if (mount ? mount.writable : this.#writable.some((folder) => isInside(folder, path))) return;
    this.#reach.refused(path);
    fail("EROFS", path);
  }

  /** Prepares the parent folder of a new entry. If a mounted folder does not exist on the host yet, it is created. */
  #prepare(place: Place, isFolder: boolean): void {
    const { path, above, mount } = place;
    if (!above?.entry) {
      if (!mount) this.#reach.sought(path);
      fail("ENOENT", path);
    }
    this.#assertWritable(place);
    if (!mount) this.#reach.made(path, isFolder);
    else if (above.scratch) onHost(path, () => this.host.fs.makeFolder(above.path));
  }

  /** Makes a change that not every filesystem supports, and that nothing depends on. */
  #tryOnHost(change: () => void): void {
    try {
      change();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.notes.warn("attributes", "The host's filesystem did not take the mode or the time of a new file.");
    }
  }

  #add(place: Place, kind: FileKind, mode = USUAL_MODES[kind]): Entry {
    const { path, above, name, mount } = place;
    if (place.entry) fail("EEXIST", path);
    this.#prepare(place, kind === "directory");
    if (!mount) {
      const entry = this.#tree.create(kind);
      entry.mode = mode & 0o7777;
      above?.scratch?.children.set(name, entry);
      above?.scratch?.touch();
      return entry;
    }
    // A guest may not create links on the host, because programs outside the sandbox would follow them.
    if (kind === "symlink") fail("EPERM", path);
    const { fs, meter } = this.host;
    meter.spend(0.05);
    this.#tree.count();
    // An empty append creates the file, and does not truncate a file that another thread has just created.
    onHost(path, () => (kind === "directory" ? fs.makeFolder(path) : appendTo(fs, path, new Uint8Array())));
    // The host's own umask may have taken away more bits. They are not given back.
    const made = onHost(path, () => fs.stat(path)?.mode) ?? mode;
    if (made & ~mode) this.#tryOnHost(() => onHost(path, () => fs.setMode?.(path, made & mode)));
    return new HostEntry(this.host, path, { kind, size: 0, mode: made & mode, modifiedMs: Date.now() });
  }

  /** Opens a file or a folder. Creates or truncates the file if the mode asks for that. */
  open(path: string, { write, create, exclusive, truncate, follow = true, permissions }: OpenMode): Entry {
    const place = this.#tree.locate(path, follow && !(create && exclusive));
    if (create && !place.entry && path.endsWith("/")) fail("EISDIR", path);
    if (create && (exclusive || !place.entry)) return this.#add(place, "file", permissions);
    const entry = place.entry ?? this.stat(path);
    if (entry.kind === "symlink") fail("ELOOP", path);
    // Reading a pipe or a device on the host could block the thread.
    if (entry.kind === "other") fail("EACCES", path);
    if (!write && !truncate) return entry;
    if (entry.kind === "directory") fail("EISDIR", path);
    this.#assertWritable(place);
    if (truncate) entry.resize(0);
    return entry;
  }

  makeFolder(path: string, mode?: number): void {
    this.#add(this.#tree.locate(path, false), "directory", mode);
  }

  /** Sets an entry's mode or its modification time. A file on the host gets only the nine permission bits. */
  setAttribute(path: string, attribute: "mode" | "modifiedMs", value: number, follow = true): void {
    const place = this.#tree.locate(path, follow);
    const entry = place.entry ?? this.stat(path, follow);
    this.#assertWritable(place);
    const { fs, meter } = this.host;
    const set = attribute === "mode" ? fs.setMode : fs.setModified;
    meter.spend(0.05);
    if (place.mount && (!set || entry.kind === "symlink")) {
      this.notes.lack(`changing the ${attribute === "mode" ? "mode" : "time"} of this file on the host`);
      fail("EPERM", path);
    }
    if (place.mount && place.scratch) onHost(path, () => fs.makeFolder(place.path));
    if (place.mount) onHost(path, () => set?.call(fs, place.path, attribute === "mode" ? value & 0o777 : value));
    entry[attribute] = attribute === "mode" ? value & 0o7777 : value;
  }

  /** Creates a folder and its missing parents. */
  makeFolders(path: string): void {
    const absent: string[] = [];
    let place: Place | undefined = this.#tree.locate(path);
    for (; place && !place.entry; place = place.above) absent.unshift(place.path);
    if (place?.entry?.kind !== "directory") fail("EEXIST", path);
    for (const folder of absent) this.makeFolder(folder);
  }

  makeLink(path: string, target: string): void {
    if (target.length > 4096) fail("ENAMETOOLONG", path);
    const place = this.#tree.locate(path, false);
    if (path.endsWith("/") && !place.entry) fail("ENOENT", path);
    this.#add(place, "symlink").write(toBytes(target));
  }

  /** Creates a hard link. Only scratch files support this. */
  makeHardLink(path: string, existing: string): void {
    const entry = this.stat(existing, false);
    const place = this.#tree.locate(path, false);
    if (place.entry) fail("EEXIST", path);
    if (path.endsWith("/")) fail("ENOENT", path);
    if (place.mount || !(entry instanceof ScratchEntry) || entry.kind === "directory") fail("EPERM", path);
    this.#prepare(place, false);
    this.#tree.count();
    place.above?.scratch?.children.set(place.name, entry);
    entry.links++;
  }

  #detachable(path: string): Place & { entry: Entry } {
    const place = this.#tree.locate(path, false);
    const entry = place.entry ?? this.stat(path, false);
    this.#assertWritable(place);
    if (place.scratch?.fixed) fail("EBUSY", path);
    return { ...place, entry };
  }

  /** Removes a file or a link. If `folder` is true, removes an empty folder instead. */
  remove(path: string, folder: boolean): void {
    const { entry, mount, above, name, path: real } = this.#detachable(path);
    if (folder !== (entry.kind === "directory")) fail(folder ? "ENOTDIR" : "EISDIR", path);
    if (folder && this.list(path).length > 0) fail("ENOTEMPTY", path);
    if (mount) onHost(path, () => this.host.fs.remove(real));
    else above?.scratch?.children.delete(name);
    entry.links--;
    this.#reach.removed(real);
  }

  /** Removes a file, a link, or a folder with its contents. */
  removeAll(path: string): void {
    const folder = this.#detachable(path).entry.kind === "directory";
    if (folder) for (const { name } of this.list(path)) this.removeAll(`${path}/${name}`);
    this.remove(path, folder);
  }

  /** Copies a file, or a folder with its contents. The copies get the same modes. */
  copy(from: string, to: string, keepsTimes = false): void {
    const source = this.open(from, {});
    if (source.kind === "directory") {
      if (isInside(this.realPath(from), this.#tree.locate(to).path)) fail("EINVAL", to);
      this.makeFolders(to);
      for (const { name } of this.list(from)) this.copy(`${from}/${name}`, `${to}/${name}`, keepsTimes);
    } else {
      const bytes = new Uint8Array(source.read());
      this.open(to, { create: true, truncate: true }).write(bytes);
    }
    this.#tryOnHost(() => {
      this.setAttribute(to, "mode", source.mode);
      if (keepsTimes) this.setAttribute(to, "modifiedMs", source.modifiedMs);
    });
  }

  /**
   * Moves an entry. This also works between scratch folders and mounts, because scripts move temporary files into
   * place.
   */
  rename(from: string, to: string): void {
    const source = this.#detachable(from);
    const target = this.#tree.locate(to, false);
    const isFolder = source.entry.kind === "directory";
    if (source.path === target.path) return;
    if (isInside(source.path, target.path)) fail("EINVAL", to);
    this.#prepare(target, isFolder);
    if (target.entry && (isFolder || target.entry.kind === "directory")) this.remove(to, isFolder);
    if (source.mount && target.mount) onHost(from, () => this.host.fs.rename(source.path, target.path));
    else if (source.scratch && !target.mount) {
      source.above?.scratch?.children.delete(source.name);
      target.above?.scratch?.children.set(target.name, source.scratch);
      this.#reach.removed(source.path);
    } else {
      if (target.entry?.kind === "symlink") this.remove(to, false);
      this.copy(from, to, true);
      this.removeAll(from);
    }
  }

  /** Called when the run has ended. */
  finish(): void {
    this.#reach.finish();
  }
}

function fail(code: FileError["code"], path: string): never {
  throw new FileError(code, path);
}
