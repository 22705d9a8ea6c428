import { describe, expect, test } from "vitest";
import { createDiskFileSystem } from "../../runtime-node/disk.js";
import { createMemoryFileSystem } from "../../src/files/memory.js";
import { writeTree } from "../../src/files/tree.js";
import { writeAtomically } from "../../src/files/write-atomically.js";
import { tempFolder } from "../support/folders.js";

const text = (bytes) => new TextDecoder().decode(bytes);

describe.each([
  ["disk", () => [createDiskFileSystem(), tempFolder()]],
  ["memory", () => [createMemoryFileSystem(), "/root"]],
])("the %s filesystem", (_name, open) => {
  function holding(files) {
    const [fs, root] = open();
    writeTree(fs, root, files);
    return { fs, at: (name) => `${root}/${name}` };
  }

  test("reads back what was written, with its size and mode", () => {
    const { fs, at } = holding({ "a/é.txt": { content: "café", mode: 0o664 } });
    expect(text(fs.readFile(at("a/é.txt")))).toBe("café");
    expect(fs.stat(at("a/é.txt"))).toMatchObject({ kind: "file", size: 5, mode: 0o664 });
  });

  test("lists files, folders and links by kind", () => {
    const { fs, at } = holding({ "d/f": "x", "d/sub/g": "y", "d/l": { link: "sub" } });
    expect(fs.readFolder(at("d")).sort((a, b) => a.name.localeCompare(b.name))).toEqual([
      { name: "f", kind: "file" },
      { name: "l", kind: "symlink" },
      { name: "sub", kind: "directory" },
    ]);
  });

  test("follows links, and can look at the link itself", () => {
    const { fs, at } = holding({ "real/f": "x", "d/l": { link: "../real" } });
    expect(fs.stat(at("d/l"))?.kind).toBe("directory");
    expect(fs.linkStat(at("d/l"))?.kind).toBe("symlink");
    expect(fs.readLink(at("d/l"))).toBe("../real");
    expect(fs.realPath(at("d/l/f"))).toBe(at("real/f"));
  });

  test("finds nothing at a missing path, below a file, or behind a dangling or looping link", () => {
    const { fs, at } = holding({ f: "x", dangling: { link: "gone" }, a: { link: "b" }, b: { link: "a" } });
    expect(["gone", "f/below", "dangling", "a"].map((name) => fs.stat(at(name)))).toEqual(Array(4).fill(undefined));
    expect(() => fs.readFile(at("gone"))).toThrow(expect.objectContaining({ code: "ENOENT" }));
  });

  test("removes a link and leaves its target", () => {
    const { fs, at } = holding({ "real/f": "x", l: { link: "real" } });
    fs.remove(at("l"));
    fs.remove(at("never there"));
    expect([fs.linkStat(at("l")), fs.stat(at("real/f"))?.kind]).toEqual([undefined, "file"]);
    fs.remove(at("real"));
    expect(fs.stat(at("real"))).toBeUndefined();
  });

  test("an atomic write keeps the file's mode and the link to it, and leaves no draft", () => {
    const { fs, at } = holding({ "real/f": { content: "old", mode: 0o600 }, l: { link: "real/f" } });
    writeAtomically(fs, at("l"), "new");
    expect(text(fs.readFile(at("real/f")))).toBe("new");
    expect([fs.stat(at("real/f"))?.mode, fs.linkStat(at("l"))?.kind]).toEqual([0o600, "symlink"]);
    expect(fs.readFolder(at("real"))).toHaveLength(1);
  });
});
