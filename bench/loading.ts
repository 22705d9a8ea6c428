import { readdirSync, readFileSync } from "node:fs";
import matter from "gray-matter";
import { runtimeOn } from "./fixtures.js";
import { compare } from "./report.js";
import { MANY, skillsFolder } from "./skills.js";

/** Loading skills, scanner included, beside only reading their frontmatter. */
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
  // Given options, gray-matter does not answer from its cache.
  const theirs = () =>
    readdirSync(dir)
      .map((name) => matter(readFileSync(`${dir}/${name}/SKILL.md`, "utf8"), {}).data)
      .map(({ name, description }) => `${name} ${description}`)
      .sort();
  await compare(
    ["Loading 3,000 skills", ours],
    ["gray-matter", theirs],
    { within: 1.5 },
    { rounds: 15, block: 1, warm: 3 },
  );
}
