import { dirname } from "pathe";
import type { Document } from "../files/document.js";
import { readAghList } from "../hooks/forms/agh.js";
import { type Declared, joinDeclared, lastByName } from "../hooks/forms/declared.js";

/** Where a config file keeps its hooks. */
export const DECLARATIONS = ["hooks", "declarations"];

/** The hooks of config files, lowest precedence first. A later hook replaces an earlier one of the same name. */
export function readConfigHooks(files: readonly Document[]): Declared {
  const { hooks, diagnostics } = joinDeclared(
    files.map((file) => {
      const origin = { kind: "config", source: "config", path: file.path, dir: dirname(file.path) } as const;
      return readAghList(file, DECLARATIONS, { source: "config", origin });
    }),
  );
  return { hooks: lastByName(hooks), diagnostics };
}
