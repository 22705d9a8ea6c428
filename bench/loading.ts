import { readdirSync, readFileSync } from "node:fs";
import matter from "gray-matter";
import { runtimeOn } from "./fixtures.js";
import { compare } from "./report.js";
import { MANY, skillsFolder } from "./skills.js";

/** Compares loading skills, including the scanner, with only reading their files and parsing the frontmatter. */
export async function loading(): Promise<void> {
  const dir = skillsFolder(3000);
  const ours = async () => {
    const rig = await runtimeOn(dir, MANY);
    await rig.close();
    return rig
      .listSkills()
      .map(({ name, description }) => `${name} ${description}`)
      .sort();
  };
  // Passing options turns off gray-matter's cache. Both sides hold every body until all are read.
  const read = (paths: string[]) =>
    paths
      .map((path) => matter(readFileSync(path, "utf8"), {}))
      .map(({ data }) => `${data.name} ${data.description}`)
      .sort();
  const known = () => read(readdirSync(dir).map((name) => `${dir}/${name}/SKILL.md`));
  const walk = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      return entry.isDirectory() ? walk(path) : entry.name === "SKILL.md" ? path : [];
    });
  const schedule = { rounds: 15, block: 1, warm: 3 };
  await compare(["Loading 3,000 skills", ours], ["gray-matter, on known paths", known], { within: 1.5 }, schedule);
  await compare(["Loading 3,000 skills", ours], ["gray-matter, after a search", () => read(walk(dir))], {}, schedule);
}
