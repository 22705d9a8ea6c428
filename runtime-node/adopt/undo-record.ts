// Remembers what each file held before `adopt` first changed it. One file can serve several adoptions, as the user's
// settings do, so the record is one for each user.

import { createHash } from "node:crypto";
import { join } from "pathe";
import * as z from "zod";
import { SkillrigError } from "../../src/base/errors.js";
import type { AgentName } from "../../src/base/wire.js";
import { parseJson } from "../../src/files/json.js";
import type { Locations } from "../../src/files/locations.js";
import type { AdoptPlan } from "./plan.js";
import { bytesOf, textOf } from "./settings-files.js";
import { applySteps, type Content, comparable, type FileState, pathsOf, type Step, stateOf } from "./steps.js";

const fileSchema = z.object({
  /** Base64. It is absent if the file did not exist. */
  before: z.string().optional(),
  mode: z.number().optional(),
  folder: z.string().optional(),
  /** The hash of what skillrig last wrote. It is absent if the file was edited between two runs. */
  after: z.string().optional(),
  /** The adoptions that depend on the file. */
  users: z.array(z.string()),
});

const recordSchema = z.object({ version: z.literal(1), files: z.record(z.string(), fileSchema) });

const hashOf = (content: Content) => createHash("sha256").update(comparable(content)).digest("hex");

/** The name of one agent's adoption in one workspace. */
export const adoptionId = (agent: AgentName, { workspace }: Locations): string => `${agent} ${workspace}`;

/** The undo record of this user. */
export class UndoRecord {
  readonly #path: string;
  readonly #files: Record<string, z.output<typeof fileSchema>>;

  /** Reads the record. Throws if it is not valid. */
  constructor({ stateDir }: Locations) {
    this.#path = join(stateDir, "adopt-undo.json");
    const text = textOf(bytesOf(this.#path));
    const { data } = recordSchema.safeParse(
      text ? parseJson(text, this.#path).value?.value : { version: 1, files: {} },
    );
    if (!data) {
      const hint = "Upgrade skillrig, or delete the file. Without it, --undo still moves the hooks back.";
      throw new SkillrigError("INVALID_CONFIG", `${this.#path} is damaged, or is of a newer version.`, hint);
    }
    this.#files = data.files;
  }

  /** The files that an adoption depends on. */
  filesOf(id: string): string[] {
    return Object.keys(this.#files).filter((path) => this.#files[path]?.users.includes(id));
  }

  /** The other adoptions that depend on a file. */
  others(path: string, id: string): string[] {
    return this.#files[path]?.users.filter((user) => user !== id) ?? [];
  }

  /** A file as it was before it was first changed, if that is known. */
  before(path: string): FileState | undefined {
    const file = this.#files[path];
    return file && { ...file, content: file.before === undefined ? undefined : Buffer.from(file.before, "base64") };
  }

  /** Whether only skillrig has changed a file since its state was recorded. */
  isUnedited(path: string): boolean {
    return this.#files[path]?.after === hashOf(bytesOf(path));
  }

  /** Applies a plan. The files are recorded first, so that an adoption that is interrupted can be undone. */
  async adopt(id: string, { steps, uses }: AdoptPlan): Promise<void> {
    const paths = pathsOf(steps);
    for (const path of paths) {
      const { content, mode, folder } = stateOf(path);
      const before = content && Buffer.from(content).toString("base64");
      this.#files[path] ??= { before, mode, folder, after: hashOf(content), users: [] };
    }
    for (const path of [...paths, ...uses]) {
      const file = this.#files[path];
      if (file && !file.users.includes(id)) file.users.push(id);
    }
    await applySteps([this.#save(), ...steps, this.#noteWrites(paths)]);
  }

  /** Applies the steps of an undo, and forgets the adoption. */
  async undo(id: string, steps: readonly Step[]): Promise<void> {
    const noteWrites = this.#noteWrites(pathsOf(steps));
    for (const [path, file] of Object.entries(this.#files)) {
      file.users = file.users.filter((user) => user !== id);
      if (file.users.length === 0) delete this.#files[path];
    }
    await applySteps([...steps, noteWrites]);
  }

  /** The step to run after these files were written. */
  #noteWrites(paths: readonly string[]): Step {
    const unedited = paths.filter((path) => this.isUnedited(path));
    const prepare = async () => {
      for (const path of paths) {
        const file = this.#files[path];
        if (file) file.after = unedited.includes(path) ? hashOf(bytesOf(path)) : undefined;
      }
      return this.#save();
    };
    return { ...this.#save(), prepare };
  }

  #save(): Step {
    const isEmpty = Object.keys(this.#files).length === 0;
    const content = isEmpty ? undefined : Buffer.from(JSON.stringify({ version: 1, files: this.#files }));
    // The settings that it holds may have secrets.
    return { path: this.#path, purpose: "", change: () => content, mode: 0o600 };
  }
}
