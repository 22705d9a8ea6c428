import { basename, dirname, join } from "pathe";
import { isFolder } from "../../files/paths.js";
import { firstFile, type Listing, type Survey } from "./survey.js";

/** The modules of the standard library that work in the sandbox. */
export const PYTHON_MODULES: ReadonlySet<string> = new Set(
  `__future__ abc argparse array ast asyncio atexit base64 binascii bisect builtins bz2 calendar cmath cmd code codecs
  collections colorsys concurrent configparser contextlib contextvars copy copyreg csv dataclasses datetime dbm decimal
  difflib dis doctest email encodings enum errno faulthandler fcntl filecmp fileinput fnmatch fractions functools gc
  getopt getpass gettext glob graphlib gzip hashlib heapq hmac html http importlib inspect io ipaddress itertools json
  keyword linecache locale logging mailbox marshal math mimetypes netrc ntpath numbers operator optparse os pathlib
  pickle pipes pkgutil platform plistlib posix posixpath pprint py_compile queue quopri random re reprlib runpy sched
  secrets select selectors shelve shlex shutil signal site sqlite3 stat statistics string struct symtable sys sysconfig
  tarfile tempfile textwrap threading time timeit token tokenize tomllib traceback types typing unicodedata unittest
  urllib uuid warnings weakref xml zipfile zipimport zlib zoneinfo`.split(/\s+/),
);

const NETWORK = /^(socket|ssl|smtplib|ftplib|http\.client|urllib\.request)$/;

/** Docstrings and comments are matched too, so that an import inside one is skipped. */
const TOKEN =
  /("""|''')[\s\S]*?(?:\1|$(?![\s\S]))|#.*|(?:^|[;:])[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+([\w., \t]*)|\b(os\.(?:system|popen|fork|exec[lv]p?e?))\(/gm;

/** Analyses a local module of the program. Returns whether the module exists. */
function followLocal(survey: Survey, roots: readonly string[], module: string): boolean {
  const bases = roots.map((root) => join(root, ...module.split(".")));
  const file = firstFile(
    survey,
    bases.flatMap((base) => [`${base}.py`, `${base}/__init__.py`]),
  );
  if (file) survey.file("python", file);
  return file !== undefined || bases.some((base) => isFolder(survey.fs, base));
}

/** Finds the modules that a script imports. */
export function surveyPython(survey: Survey, listing: Listing): void {
  const folder = listing.path ? dirname(listing.path) : survey.cwd;
  // Scripts often put a parent or sibling folder on sys.path.
  const near = [folder, ...survey.folders];
  const roots = [...near, dirname(folder), ...near.flatMap((each) => [`${each}/lib`, `${each}/scripts`])];
  for (const { 2: from, 3: names, 4: call, index } of listing.text.matchAll(TOKEN)) {
    if (call) survey.gaps.push({ kind: "module", name: call, ...listing.placeOf(index) });
    const imported = names?.split(",").flatMap((name) => name.trim().split(/\s/, 1)[0] || []) ?? [];
    for (const module of from ? [from] : imported) {
      const members = from ? imported.map((name) => `${from}.${name}`) : [];
      const [top = ""] = module.split(".");
      const network = [module, ...members].find((name) => NETWORK.test(name));
      if (network) survey.gaps.push({ kind: "module", name: network, ...listing.placeOf(index) });
      if (network || PYTHON_MODULES.has(top)) continue;
      // A plugin may import itself by its folder's name, after it has put the folder above it on sys.path.
      const above = near.filter((each) => basename(each) === top).map(dirname);
      const found = [module, ...members].map((name) =>
        followLocal(survey, top ? [...roots, ...above] : [folder], name),
      );
      if (top && !found.includes(true)) survey.gaps.push({ kind: "module", name: top, ...listing.placeOf(index) });
    }
  }
}
