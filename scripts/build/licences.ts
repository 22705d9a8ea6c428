import { readdirSync, readFileSync } from "node:fs";
import type { Metafile } from "esbuild";

/** The licence of every package that went into these bundles. */
export function licencesOf(bundles: readonly Metafile[]): string {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.inputs));
  const roots = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...roots].sort().map((root) => {
    const { name, version, license } = JSON.parse(readFileSync(`${root}/package.json`, "utf8"));
    const file = readdirSync(root).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? readFileSync(`${root}/${file}`, "utf8").trim() : license;
    if (!text) throw new Error(`${name} states no licence, so it cannot be bundled.`);
    return `== ${name} ${version} ==\n\n${text}\n`;
  });
  return notices.join("\n");
}
