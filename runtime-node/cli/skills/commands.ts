import type { Command } from "commander";
import { addCatalogCommand } from "./catalog.js";
import { addCheckCommand } from "./check.js";
import { addCreateCommand } from "./create.js";
import { addInstallCommand } from "./install.js";
import { addListCommands } from "./list.js";
import { addRenderCommands } from "./render.js";
import { addSwitchCommands } from "./switches.js";

/** Adds the commands for skills. */
export function addSkillCommands(program: Command): void {
  addListCommands(program);
  addCheckCommand(program);
  addRenderCommands(program);
  addCatalogCommand(program);
  addCreateCommand(program);
  addInstallCommand(program);
  addSwitchCommands(program);
}
