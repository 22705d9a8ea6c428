import type { FileError } from "../files/errors.js";
import { TEMP } from "../files/reach.js";
import type { Program } from "../system/context.js";
import { reasonOf } from "../system/errors.js";
import { defineOptions } from "../system/options.js";
import { makeFolder } from "./gnu/attributes.js";
import { fail, misuse, quoteValue } from "./gnu/messages.js";
import { pathIn } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    folder: "-d --directory",
    dryRun: "-u --dry-run",
    quiet: "-q --quiet",
    suffix: "--suffix =",
    parent: "-p =",
    optionalParent: "--tmpdir =?",
    inTemp: "-t",
  },
});

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/** Makes a file or a folder with a new name. */
export const mktemp: Program = (context) => {
  const { options, operands } = parse(context);
  if (operands.length > 1) misuse(context, "too many templates");
  const [template = "tmp.XXXXXXXXXX"] = operands;
  const quoted = quoteValue(context, template);
  if (options.suffix !== undefined && !template.endsWith("X")) fail(`with --suffix, template ${quoted} must end in X`);
  const end = template.lastIndexOf("X") + 1;
  const suffix = options.suffix ?? template.slice(end || template.length);
  if (suffix.includes("/")) fail(`invalid suffix ${quoteValue(context, suffix)}, contains directory separator`);
  let start = end;
  while (template[start - 1] === "X") start--;
  if (end - start < 3) fail(`too few X's in template ${quoted}`);

  let prefix = template.slice(0, start);
  const [given, variable] = [options.parent ?? options.optionalParent, context.env.get("TMPDIR")];
  if (options.inTemp || given !== undefined || operands.length === 0) {
    if (options.inTemp && template.includes("/")) fail(`invalid template, ${quoted}, contains directory separator`);
    if (template.startsWith("/")) fail(`invalid template, ${quoted}; with --tmpdir, it may not be absolute`);
    prefix = pathIn((options.inTemp ? variable || given : given || variable) || TEMP, prefix);
  }
  const pattern = template.slice(start, end);
  for (;;) {
    context.step(50 + pattern.length);
    const name = prefix + pattern.replace(/X/g, () => LETTERS.charAt(Math.random() * LETTERS.length)) + suffix;
    try {
      const permissions = 0o600 & ~context.inherited.umask;
      if (options.folder && !options.dryRun) makeFolder(context, name, 0o700);
      else if (!options.dryRun) context.files.open(context.path(name), { create: true, exclusive: true, permissions });
    } catch (error) {
      const reason = reasonOf(error);
      if ((error as FileError).code === "EEXIST") continue;
      const what = `${options.folder ? "directory" : "file"} via template ${quoteValue(context, prefix + pattern + suffix)}`;
      fail(options.quiet ? "" : `failed to create ${what}: ${reason}`);
    }
    context.print(`${name}\n`);
    return 0;
  }
};
