import type { Command } from "commander";
import { addCatalogCommands } from "./catalog.js";
import { addDispatchCommand } from "./dispatch.js";

/** The commands that deal in hooks. */
export function addHookCommands(program: Command): void {
  addDispatchCommand(program);
  const hooks = program.command("hooks").description("show and manage hooks");
  addCatalogCommands(hooks);
}
