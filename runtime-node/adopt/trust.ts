// Edits the list of trusted workspaces in the user's own config.

import { join } from "pathe";
import { editToml } from "../../src/config/manage/toml-edit.js";
import type { Locations } from "../../src/files/locations.js";
import { parseToml } from "../../src/files/toml.js";

const KEY = "trusted_workspaces";

/** The user's config file. */
export const userConfigPath = ({ stateDir }: Locations): string => join(stateDir, "skillrig.toml");

/** Adds a workspace to the list in the text of a config file, or removes it. */
export function withTrust(text: string, workspace: string, isTrusted: boolean): string {
  const listed = parseToml(text, "").value?.value[KEY];
  const all = Array.isArray(listed) ? listed : [];
  if (all.includes(workspace) === isTrusted) return text;
  const edited = isTrusted ? [...all, workspace] : all.filter((each) => each !== workspace);
  return editToml(text, [KEY], edited.length > 0 ? edited : undefined);
}
