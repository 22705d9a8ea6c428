import type { Command } from "commander";
import { addCatalogCommands } from "./catalog.js";
import { addDispatchCommand } from "./dispatch.js";
import { addManageCommands } from "./manage.js";
import { addRunsCommand } from "./runs.js";
import { addTestCommand } from "./test.js";

/** Adds the commands for hooks. */
export function addHookCommands(program: Command): void {
  addDispatchCommand(program);
  addTestCommand(program);
  const hooks = program.command("hooks").description("show and manage hooks");
  addCatalogCommands(hooks);
  addRunsCommand(hooks);
  addManageCommands(hooks);
}
