import { fakeValueCases } from "./fake-values.js";
import { fileCases } from "./files.js";
import { javascriptCases, sandboxJavaScriptCases } from "./javascript.js";
import { jqCases, sandboxJqCases } from "./jq.js";
import { limitCases } from "./limits.js";
import { pythonCases, sandboxPythonCases } from "./python.js";
import { sandboxShellCases, shellCases } from "./shell.js";
import { shellIdiomCases } from "./shell-idioms.js";
import { wasiCases } from "./wasi.js";

const named = (groups) =>
  Object.entries(groups).flatMap(([group, cases]) => cases.map((each) => [`${group}: ${each.name}`, each]));

/** What a subprocess does too, which is how the expected values are known to be right. */
export const faithfulCases = named({
  shell: [...shellCases, ...shellIdiomCases],
  jq: jqCases,
  javascript: javascriptCases,
  python: pythonCases,
});

/** The one table that every host runs. */
export const allCases = [
  ...faithfulCases,
  ...named({
    shell: sandboxShellCases,
    jq: sandboxJqCases,
    javascript: sandboxJavaScriptCases,
    python: sandboxPythonCases,
  }),
  ...named({ wasi: wasiCases, files: fileCases, "fake-values": fakeValueCases, limits: limitCases }),
];
