import type { Diagnostic } from "../../base/diagnostic.js";
import { SkillrigError } from "../../base/errors.js";
import { own } from "../../base/json.js";
import { type HookCallOptions, hookCallOf } from "../../events/call-options.js";
import type { Runner } from "../../execution/runner.js";
import { lineFinder } from "../../files/text.js";
import type { VariableResolver } from "../options.js";
import type { Caller } from "../registry/access.js";
import type { SkillRegistry } from "../registry/registry.js";
import type { Skill } from "../skill.js";
import type { Insertion } from "./bind-command.js";
import { PATH_NAMES, pathValue } from "./context-tokens.js";
import type { SkillEventDispatch } from "./inline-command.js";
import { type CommandSetting, failed, runInlineCommand } from "./inline-command.js";
import { splitArguments } from "./split-arguments.js";
import { readTemplate, type Template, type Token, takesArguments } from "./tokens.js";

/** The options for rendering a skill's body. */
export interface RenderOptions extends Caller, HookCallOptions {
  /** The arguments, as the caller typed them. */
  args?: string;
  /** Scope variables, which are tried before the host's resolver. */
  variables?: Readonly<Record<string, string>>;
  /** The session's effort, for `${CLAUDE_EFFORT}`, unless the skill sets its own. */
  effort?: string;
  /** Whether to run inline commands. It overrides `skills.inline_commands`. */
  runCommands?: boolean;
}

/** A range of the rendered text that was inserted during rendering. */
export interface RenderedSpan {
  kind: "argument" | "context" | "variable" | "command" | "suffix";
  start: number;
  end: number;
  /** The original text that was replaced. */
  token: string;
  /** Its line in the file. */
  line: number;
}

/** A rendered body. */
export interface Rendering {
  text: string;
  spans: RenderedSpan[];
  diagnostics: Diagnostic[];
}

/** The services that rendering needs. */
export interface RenderParts {
  registry: SkillRegistry;
  run: Runner;
  dispatch: SkillEventDispatch;
  resolveVariable: VariableResolver | undefined;
}

const MAX_COMMANDS = 64;
const MAX_RENDERED = 16 * 1024 * 1024;

function contextOf(skill: Skill, workspace: string, { sessionId, effort }: RenderOptions): Record<string, string> {
  const context = Object.fromEntries(PATH_NAMES.map((name) => [name, pathValue(name, { ...skill, workspace }) ?? ""]));
  const level = skill.fields.effort ?? effort;
  return {
    ...context,
    ...(sessionId && { SESSION_ID: sessionId, CLAUDE_SESSION_ID: sessionId }),
    ...(level && { CLAUDE_EFFORT: level }),
  };
}

function makeDataFolder({ fs }: SkillRegistry, { dataDir }: Skill): void {
  try {
    fs.makeFolder(dataDir);
  } catch {
    // On a read-only disk the body still renders. A command that writes to the folder reports its own error.
  }
}

/** Returns a function that looks up a token's value. That function returns `undefined` to leave a token unchanged. */
async function valuesFor(
  skill: Skill,
  { regions, base }: Template,
  context: Record<string, string>,
  options: RenderOptions,
  resolve: VariableResolver | undefined,
) {
  const { sessionId, scopes, variables = {} } = options;
  const args = options.args?.trim() ?? "";
  const words = splitArguments(args);
  const resolved = new Map<string, string | undefined>();
  for (const token of regions.flatMap(({ tokens }) => tokens)) {
    if (token.kind !== "variable" || resolved.has(token.name)) continue;
    const { name } = token;
    const asksHost = resolve !== undefined && name === name.toUpperCase();
    resolved.set(
      name,
      own(variables, name) ?? (asksHost ? await resolve(name, { skill, sessionId, scopes }) : undefined),
    );
  }
  const insert = (value: string | undefined) =>
    value === undefined || value === null ? undefined : { value: String(value) };
  return (token: Token): Insertion | undefined => {
    switch (token.kind) {
      case "arguments":
        return { value: args, words };
      case "position":
        return token.index < base ? { value: args, words } : insert(words[token.index - base]);
      case "index":
        return insert(words[token.index]);
      case "named":
        return insert(words[token.index] ?? "");
      case "context": {
        const value = context[token.name] ?? own(variables, token.name);
        return value === undefined ? undefined : { value, isOwn: PATH_NAMES.includes(token.name) };
      }
      case "variable":
        return insert(resolved.get(token.name));
      case "escape":
        return { value: "" };
    }
  };
}

/** Renders a skill's body in one pass. Inserted text is never scanned for tokens again. */
export async function renderSkill(skill: Skill, options: RenderOptions, parts: RenderParts): Promise<Rendering> {
  const { registry, run, dispatch } = parts;
  const { invokedBy = "host" } = options;
  const body = skill.body.trimEnd().replace(/^\s*\n/, "");
  const template = readTemplate({ ...skill, body });
  const env = contextOf(skill, registry.locations.workspace, options);
  if (/CLAUDE_PLUGIN_DATA/.test(body)) makeDataFolder(registry, skill);
  const fill = await valuesFor(skill, template, env, options, parts.resolveVariable);
  const setting: CommandSetting = { registry, run, dispatch, skill, env, invokedBy, hookCall: hookCallOf(options) };
  const isOn = options.runCommands ?? registry.settings.skills.inline_commands;
  const whyNot = isOn
    ? skill.hooksBlocked && `its skill is not trusted: ${skill.hooksBlocked}`
    : "inline commands are off";

  const lineAt = lineFinder(skill.text);
  const lineOf = (offset: number) => lineAt(offset + bodyStart);
  const bodyStart = skill.text.trimEnd().length - body.length;
  const result: Rendering = { text: "", spans: [], diagnostics: [] };
  let [copied, commands, tookArguments] = [0, 0, false];
  const replace = (
    kind: RenderedSpan["kind"] | undefined,
    { start, end }: { start: number; end: number },
    value: string,
  ) => {
    result.text += body.slice(copied, start);
    const at = result.text.length;
    if (at + value.length > MAX_RENDERED) {
      throw new SkillrigError(
        "BAD_INPUT",
        `"${skill.name}" would render to more than 16 MiB.`,
        "Give it shorter arguments.",
      );
    }
    if (kind)
      result.spans.push({
        kind,
        start: at,
        end: at + value.length,
        token: body.slice(start, end),
        line: lineOf(start),
      });
    result.text += value;
    copied = end;
  };
  const report = (offset: number, severity: Diagnostic["severity"], message: string, hint?: string) =>
    result.diagnostics.push({
      severity,
      code: "inline-command",
      message,
      path: skill.path,
      line: lineOf(offset),
      hint,
    });

  for (const region of template.regions) {
    const { script } = region;
    // If a command is not run here, the model may run it. So only the runtime's paths are filled in, never the caller's
    // values.
    const filled = region.tokens.flatMap((token) => {
      const insertion = fill(token);
      return insertion && (script === undefined || !whyNot || insertion.isOwn) ? { token, insertion } : [];
    });
    tookArguments ||= filled.some(({ token }) => takesArguments(token));
    if (script === undefined || whyNot) {
      for (const { token, insertion } of filled) {
        const kind = token.kind === "context" || token.kind === "variable" ? token.kind : "argument";
        replace(token.kind === "escape" ? undefined : kind, token, insertion.value);
      }
      if (script !== undefined) report(region.start, isOn ? "warning" : "info", `This command was not run: ${whyNot}.`);
      continue;
    }
    const scriptStart = body.indexOf(script, region.start + (body[region.start] === "!" ? 2 : 4));
    let at = scriptStart;
    const pieces = filled.flatMap(({ token, insertion }) => {
      const typed = body.slice(at, token.start);
      at = token.end;
      return [typed, insertion];
    });
    pieces.push(body.slice(at, scriptStart + script.length));
    const { text, problem } =
      ++commands > MAX_COMMANDS
        ? failed(`a skill may run at most ${MAX_COMMANDS} commands`)
        : await runInlineCommand(pieces, setting);
    replace("command", region, text);
    if (problem)
      report(
        region.start,
        "warning",
        `This command did not work: ${problem}.`,
        "Run it by hand, and give it a fallback with ||.",
      );
  }

  const end = { start: body.length, end: body.length };
  const args = options.args?.trim();
  if (args && !tookArguments) replace("suffix", end, `\n\nARGUMENTS: ${args}`);
  else replace(undefined, end, "");
  return result;
}
