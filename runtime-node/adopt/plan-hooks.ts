// Decides, for each hook of an agent, where it will run.

import { spawnSync } from "node:child_process";
import { basename, extname, join, relative } from "pathe";
import { hasErrors } from "../../src/base/diagnostic.js";
import type { AgentName } from "../../src/base/wire.js";
import type { CodeContext } from "../../src/check/hook-code.js";
import { hookNeeds } from "../../src/check/sandbox-gaps.js";
import type { Locations } from "../../src/files/locations.js";
import { isInside } from "../../src/files/paths.js";
import { launchOf } from "../../src/hooks/commands/launch.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import { declareAdopted } from "../../src/runtime/hook-sources/adopted.js";
import {
  ADOPTED_SCOPES,
  type AdoptedHook,
  type AdoptedScope,
  adoptedPath,
} from "../../src/runtime/hook-sources/adopted-file.js";
import type { FoundHandler } from "../gateway/agent-settings.js";
import { entriesIn } from "./adopted-files.js";
import { commandOf, identityOf, toAdopted } from "./convert.js";
import { type SandboxFit, sandboxFit } from "./fit/sandbox-fit.js";
import { isReminder } from "./reminder.js";
import { bytesOf, disk, type SettingsFile, textOf } from "./settings-files.js";
import { whyItStays, whyItsCodeStays } from "./staying.js";

/** One hook in a plan. */
export interface PlannedHook {
  /** The file that has the hook now. */
  file: string;
  event: string;
  matcher?: string;
  command: string;
  runs: "sandbox" | "subprocess" | "agent";
  /** Why the hook is a subprocess, or stays with the agent. */
  reason?: string;
  /** Set if the hook is in the sandbox now, and its code no longer fits there. */
  leavesSandbox?: boolean;
  /** Problems that the hook has in the agent too. */
  warnings?: string[];
  /** Absent if the hook stays with the agent. `from` is absent if it was adopted earlier. */
  adopted?: { scope: AdoptedScope; entry: AdoptedHook; from?: FoundHandler };
}

/** What the hooks are planned for. */
export interface HookPlanning extends CodeContext {
  agent: AgentName;
  /** Why the hooks of a settings file must all stay. */
  whyFileStays?(file: SettingsFile): string | undefined;
  /** The setting that forces every hook into the sandbox, if there is one. */
  confinedBy?: string;
}

/** A folder as it is written in an adopted file, so that it holds on another machine. */
function portable(folder: string, { workspace, home }: Locations): string {
  if (isInside(workspace, folder)) return relative(workspace, folder) || ".";
  return home && isInside(home, folder) ? join("~", relative(home, folder)) : folder;
}

/** A project's settings file that git ignores is personal, so its hooks must not go to a file that is committed. */
function scopeOf({ scope, path, handlers }: SettingsFile, { workspace }: Locations): AdoptedScope {
  if (scope !== "project" || handlers.length === 0) return scope;
  return isIgnored(path, workspace) ? "local" : scope;
}

/** Whether git ignores a file. */
export function isIgnored(path: string, workspace: string): boolean {
  const args = ["-c", "core.fsmonitor=false", "check-ignore", "--quiet", "--", path];
  return spawnSync("git", args, { cwd: workspace, timeout: 10_000 }).status === 0;
}

function declare(entry: AdoptedHook, scope: AdoptedScope, { agent, locations }: HookPlanning) {
  const path = adoptedPath(locations, agent, scope);
  return declareAdopted(
    { ...entry, sandbox: undefined },
    { agent, path },
    { fs: disk, locations, workspaceTrusted: true },
  );
}

function fitOf(hook: HookDeclaration, scope: AdoptedScope, context: HookPlanning): SandboxFit {
  const { workspace } = context.locations;
  const fit = sandboxFit(hook, disk, workspace);
  if ("why" in fit) return fit;
  const { gaps, files } = hookNeeds(hook, context);
  if (gaps[0]) return { why: `it uses ${gaps[0].name}, which the sandbox lacks` };
  const variesByProject = scope === "user" && files.some((file) => isInside(workspace, file));
  return variesByProject ? { why: "its script is in the workspace, and may differ in another one" } : fit;
}

/** Names a hook after its script or its program. */
function nameOf(hook: HookDeclaration, entry: AdoptedHook, taken: readonly string[], workspace: string): string {
  const script = hook.handler.kind === "process" && launchOf(hook, hook.handler, disk, workspace).scripts[0];
  const program = /[\w.-]+(?=["']?(\s|$))/.exec(commandOf(entry.handler).replace(/^#.*/gm, ""))?.[0] ?? "hook";
  const name = String(entry.handler.name || (script ? basename(script, extname(script)) : program));
  let free = name;
  for (let count = 2; taken.includes(free); count++) free = `${name}-${count}`;
  return free;
}

const describe = (file: string, { event, matcher, handler }: Pick<AdoptedHook, "event" | "matcher" | "handler">) => ({
  file,
  event,
  matcher: matcher || undefined,
  command: commandOf(handler),
});

/** A hook that was adopted earlier. It leaves the sandbox if its code no longer fits there. */
function planEarlier(entry: AdoptedHook, scope: AdoptedScope, context: HookPlanning): PlannedHook {
  const [hook] = declare(entry, scope, context).hooks;
  const fit = hook ? fitOf(hook, scope, context) : { why: "it is not valid" };
  const described = describe(adoptedPath(context.locations, context.agent, scope), entry);
  if ("why" in fit || !entry.sandbox) {
    const reason = "why" in fit ? fit.why : 'its entry has no "sandbox"';
    const adopted = { scope, entry: { ...entry, sandbox: undefined } };
    return { ...described, runs: "subprocess", reason, leavesSandbox: entry.sandbox !== undefined, adopted };
  }
  const read = [...new Set([...entry.sandbox.read, ...fit.read.map((each) => portable(each, context.locations))])];
  return { ...described, runs: "sandbox", adopted: { scope, entry: { ...entry, sandbox: { read } } } };
}

function planNew(
  from: FoundHandler,
  [path, scope]: [string, AdoptedScope],
  planned: readonly PlannedHook[],
  context: HookPlanning,
): PlannedHook {
  const { agent, locations, confinedBy } = context;
  const described = describe(path, from);
  const unnamed = toAdopted(agent, scope, from);
  const { hooks, diagnostics } = declare(unnamed, scope, context);
  const [hook] = hooks;
  if (!hook || hasErrors(diagnostics))
    return { ...described, runs: "agent", reason: `skillrig cannot load it: ${diagnostics[0]?.message}` };
  const fit = fitOf(hook, scope, context);
  const needsSubprocess = "why" in fit && confinedBy && `${fit.why}, and ${confinedBy} allows no subprocess`;
  const stays = whyItsCodeStays(agent, hook, context) ?? needsSubprocess;
  if (stays) return { ...described, runs: "agent", reason: stays };

  const others = planned.flatMap(({ adopted }) => adopted?.entry ?? []);
  const same = others.find((each) => identityOf(each) === identityOf(unnamed));
  const taken = others.map(({ name }) => name);
  const name = same?.name ?? nameOf(hook, unnamed, taken, locations.workspace);
  const sandbox = "read" in fit ? { read: fit.read.map((folder) => portable(folder, locations)) } : undefined;
  return {
    ...described,
    ...("why" in fit ? { runs: "subprocess", reason: fit.why } : { runs: "sandbox" }),
    warnings: diagnostics.map(({ message, hint = "" }) => `${message} ${hint}`.trim()),
    adopted: { scope, from, entry: { ...unnamed, name, sandbox } },
  };
}

/** The hooks that were adopted from an agent. Throws if one of their files is not valid. */
export function planAdoptedHooks(context: HookPlanning): PlannedHook[] {
  const paths = ADOPTED_SCOPES.map((scope) => adoptedPath(context.locations, context.agent, scope));
  return ADOPTED_SCOPES.flatMap((scope, at) => {
    const path = paths[at] ?? "";
    const entries = paths.indexOf(path) === at ? entriesIn(textOf(bytesOf(path)), path) : [];
    return entries.map((entry) => planEarlier(entry, scope, context));
  });
}

/** Plans the hooks that were adopted earlier, and then every handler in the agent's settings files. */
export function planHooks(files: readonly SettingsFile[], context: HookPlanning): PlannedHook[] {
  const planned = planAdoptedHooks(context);
  for (const file of files) {
    const scope = scopeOf(file, context.locations);
    for (const found of file.handlers.filter((each) => !each.isOurs && !isReminder(each))) {
      const reason = whyItStays(found, file, files) ?? context.whyFileStays?.(file);
      planned.push(
        reason
          ? { ...describe(file.path, found), runs: "agent", reason }
          : planNew(found, [file.path, scope], planned, context),
      );
    }
  }
  return planned;
}
