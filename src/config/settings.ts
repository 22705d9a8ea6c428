import * as z from "zod";
import { sandboxSettings } from "../execution/sandbox-settings.js";
import { closedObject } from "../files/validate.js";
import { historySettings } from "../history/settings.js";
import { hookSettings } from "../hooks/settings.js";
import { skillSettings } from "../skills/settings.js";
import { gatewaySettings } from "./gateway-settings.js";

/** The format of skillrig.toml. A file that states no version has this one. */
const CONFIG_VERSION = 1;

/** All of skillrig.toml. */
export const settingsSchema = closedObject({
  version: z
    .int()
    .positive()
    .max(CONFIG_VERSION, "This file is for a newer skillrig; upgrade it")
    .default(CONFIG_VERSION),
  trusted_workspaces: z.array(z.string()).default([]),
  skills: skillSettings.prefault({}),
  hooks: hookSettings.prefault({}),
  history: historySettings.prefault({}),
  gateway: gatewaySettings.prefault({}),
  sandbox: sandboxSettings.prefault({}),
});

/** Every setting, with its default filled in. */
export type Settings = z.output<typeof settingsSchema>;

/** Settings as skillrig.toml has them, for a host that sets them in code. */
export type SettingsInput = z.input<typeof settingsSchema>;
