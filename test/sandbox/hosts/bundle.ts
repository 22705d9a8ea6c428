import { fileURLToPath } from "node:url";
import { bundlePortably } from "../../support/portable.js";

const HERE = fileURLToPath(new URL(".", import.meta.url));

/** Bundles a script that has `skillrig` and `stage` at hand. */
export const bundleHost = (script, options) =>
  bundlePortably(
    `import * as skillrig from "../../../src/index.js"; import { stage } from "./stage.js";\n${script}`,
    HERE,
    options,
  );
