import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { reasonOf } from "../system/errors.js";
import { defineOptions } from "../system/options.js";
import { attempt, expectOperands, fail, showName } from "./gnu/messages.js";
import { delimiterOf, forEach } from "./gnu/operands.js";
import { canonicalPath, pathIn, relativePath } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    all: "-e --canonicalize-existing",
    none: "-m --canonicalize-missing",
    logical: "-L --logical",
    physical: "-P --physical",
    strip: "-s --strip --no-symlinks",
    quiet: "-q --quiet",
    from: "--relative-to =",
    base: "--relative-base =",
    zero: "-z --zero",
  },
});

const isBelow = (folder: Bytes, path: Bytes) => pathIn(path, "").startsWith(pathIn(folder, ""));

/** Prints each path in its canonical form. */
export const realpath: Program = (context) => {
  const { options, operands, given } = parse(context);
  expectOperands(context, operands, 1);
  const keys = given.map(({ key }) => key);
  const mustExist = keys.findLast((key) => key === "all" || key === "none") ?? "folders";
  const links = keys.findLast((key) => key === "logical" || key === "physical" || key === "strip") ?? "physical";
  const resolve = (name: Bytes) => {
    const path = canonicalPath(context, name, mustExist, links === "physical");
    return links === "logical" ? canonicalPath(context, path, mustExist) : path;
  };
  const [from, base] = [options.from ?? options.base, options.base].map((name) =>
    name === undefined
      ? name
      : attempt(showName(context, name), () => resolve(name && mustExist === "all" ? `${name}/` : name)),
  );
  return forEach(context, operands, (name) => {
    let path: Bytes;
    try {
      path = resolve(name);
    } catch (error) {
      const message = `${showName(context, name)}: ${reasonOf(error)}`;
      fail(options.quiet ? "" : message);
    }
    const isRelative = from && (!base || (isBelow(base, from) && isBelow(base, path)));
    context.print((isRelative ? relativePath(from, path) : path) + delimiterOf(options));
  });
};
