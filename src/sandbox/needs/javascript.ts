import { dirname, join, resolve } from "pathe";
import { isFolder } from "../../files/paths.js";
import { NODE_MODULES, packageOf } from "../javascript/builtins.js";
import { firstFile, type Listing, type Survey } from "./survey.js";

/** Comments and strings are matched too, so that an import inside one is skipped. */
const TOKEN =
  /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(?<![.\w$])(?:require\s*\(\s*|import\s*(?:\(\s*)?|from\s*)(["'])([\w@./:#-]+)\1|(?<![.\w$])(fetch)\s*\(|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/g;

function isInstalled({ fs, folders }: Survey, folder: string, name: string): boolean {
  return [folder, ...folders].some((each) => isFolder(fs, join(each, "node_modules", name)));
}

/** Finds the modules that a script imports. */
export function surveyJavaScript(survey: Survey, listing: Listing): void {
  const folder = listing.path ? dirname(listing.path) : survey.cwd;
  for (const { 2: specifier, 3: fetch, index } of listing.text.matchAll(TOKEN)) {
    if (fetch && !survey.hasUrls) survey.gaps.push({ kind: "network", name: fetch, ...listing.placeOf(index) });
    if (!specifier) continue;
    if (/^[./]/.test(specifier)) {
      const base = resolve(folder, specifier);
      const file = firstFile(survey, [base, `${base}.js`, `${base}/index.js`]);
      if (file && !file.endsWith(".json")) survey.file("javascript", file);
      continue;
    }
    const bare = specifier.replace(/^node:/, "");
    const name = packageOf(bare);
    if (NODE_MODULES.some((builtin) => builtin === bare) || isInstalled(survey, folder, name)) continue;
    survey.gaps.push({ kind: "module", name, ...listing.placeOf(index) });
  }
}
