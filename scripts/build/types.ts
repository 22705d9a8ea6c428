import { execSync } from "node:child_process";

/** Writes the declaration files of the three entry points. */
export function buildTypes(): void {
  execSync("tsc -p tsconfig.types.json", { stdio: "inherit" });
}
