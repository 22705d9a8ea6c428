import { SkillrigError } from "../base/errors.js";
import type { CheckOptions, CheckReport } from "../check/check.js";
import type { LapseReporter } from "../dispatch/lapse-reporter.js";
import type { Dispatch } from "../dispatch/types.js";
import type { Sessions } from "../history/sessions.js";
import type { Store } from "../history/store.js";
import type { ToolCall } from "../permissions/rule.js";
import { type ActivateOptions, type Activation, previewSkill } from "../skills/activate/activation.js";
import { buildCatalog, type Catalog, type CatalogOptions } from "../skills/activate/catalog.js";
import { readResource, type SkillView, viewSkill } from "../skills/activate/resources.js";
import { type SkillTool, skillToolFor } from "../skills/activate/skill-tool.js";
import type { HostSkill, SkillOptions } from "../skills/options.js";
import { type Caller, isVisible, refusalOf } from "../skills/registry/access.js";
import { vetHostSkill } from "../skills/registry/host-skills.js";
import { listSkills, placesOf, type SkillFilter, type SkillPlaces } from "../skills/registry/listing.js";
import { findSkill, requireSkill } from "../skills/registry/lookup.js";
import { switchFor } from "../skills/registry/switches.js";
import type { RenderOptions } from "../skills/render/render.js";
import type { McpServer, Skill } from "../skills/skill.js";
import { judgeCall, type ToolMode, type ToolVerdict } from "../skills/tool-gate.js";
import type { Installation, InstallOptions } from "../skills/trust/install.js";
import { activateSkill, markActive, unloadedSkill } from "./activation.js";
import { allMcpServers, type McpServerOptions } from "./mcp-servers.js";
import type { Snapshot } from "./snapshot.js";

/**
 * The part of a runtime that handles skills. A name may start with a slash, and may leave out the prefix of a plugin or
 * kit if that is not ambiguous. An unknown name throws `SKILL_NOT_FOUND`; a refusal is `SKILL_UNAUTHORIZED` or
 * `SKILL_DISABLED`.
 */
export interface SkillApi {
  /** The skills that loaded, are not shadowed, and are not hidden from the caller by their scopes, by name. */
  listSkills(filter?: SkillFilter): Skill[];
  /** The skill that a name means, enabled or not, or `undefined`. It does not check scopes. */
  findSkill(name: string): Skill | undefined;
  /** The paths of a skill and of the skills that it shadows. */
  whereIs(name: string, caller?: Caller): SkillPlaces;
  /** The MCP servers of config files, the named agent, and enabled and trusted plugins and skills, one for each name. */
  mcpServers(options?: McpServerOptions): McpServer[];

  /** The skills that a model may invoke, as text for its prompt. */
  catalog(options?: CatalogOptions): Catalog;
  /** The `Skill` tool, with the catalog in its description. It is `undefined` if it would list no skill. */
  skillTool(options?: Omit<CatalogOptions, "format">): SkillTool | undefined;
  /** Asks the hooks, renders the skill, and makes its hooks and tool rules live in the session, if one is named. */
  activate(name: string, options?: ActivateOptions): Promise<Activation>;
  /** As `activate`, but raises no activation event and changes no session. */
  render(name: string, options?: RenderOptions): Promise<Activation>;
  /** Makes a skill's hooks and tool rules live, for an agent that renders skills itself. */
  markActive(name: string, options: ActivateOptions & { sessionId: string }): Promise<Skill>;
  /** Notes that an agent invoked a skill that is not loaded here. If its file is broken, its guards then count as missing. */
  markUnloaded(name: string, options: ActivateOptions & { sessionId: string }): Promise<void>;
  /** A skill's unrendered body, and the names of its files. */
  viewSkill(name: string, caller?: Caller): SkillView;
  /** One of a skill's files, by its path from the skill's folder. */
  readResource(name: string, path: string, caller?: Caller): Uint8Array;
  /** What the tool rules of these skills and the `Skill(name)` rules say to a call. It runs no hook. */
  checkTool(call: ToolCall, skills?: readonly string[], mode?: ToolMode): ToolVerdict;

  /** Turns a skill, or with `plugin:*` a whole plugin, on or off in the store, for all or for one agent. Returns the full name. */
  setSkillEnabled(name: string, enabled: boolean, options?: Pick<Caller, "agent">): Promise<string>;
  /** Adds a skill, or replaces the registered one of that name. Throws, and changes nothing, if it would not load. */
  registerSkill(skill: HostSkill): Promise<void>;
  /** Removes a registered skill. */
  unregisterSkill(name: string): Promise<void>;
  /** Copies a skill in from a folder, a zip file or a zip's bytes, and records where it came from. */
  installSkill(source: string | Uint8Array, options?: InstallOptions): Promise<Installation>;
  /** Everything that is wrong with what was loaded, and where else each skill would break. */
  check(options?: CheckOptions): Promise<CheckReport>;
}

/** What the skill methods of a runtime depend on. */
export interface SkillApiParts {
  snapshot(): Snapshot;
  reload(): Promise<unknown>;
  sessions: Sessions;
  lapses: LapseReporter;
  store: Store;
  dispatch: Dispatch;
  /** The runtime's own copy, which each load reads. */
  options: SkillOptions;
}

/** Creates the skill methods of a runtime. */
export function createSkillApi(wiring: SkillApiParts): SkillApi {
  const { snapshot, reload, sessions, lapses, store, dispatch, options } = wiring;
  const scoped = <Given extends Caller>(given: Given): Given => ({ ...given, scopes: given.scopes ?? options.scopes });
  const parts = () => ({
    registry: snapshot(),
    run: snapshot().run,
    policy: snapshot().policy,
    sessions,
    lapses,
    dispatch,
    resolveVariable: options.resolveVariable,
  });
  const usable = (name: string, given: Caller & { args?: string }, evenDisabled = false) => {
    const caller = scoped(given);
    if (typeof (given.args ?? "") !== "string") throw new SkillrigError("BAD_INPUT", '"args" must be one text.');
    const skill = requireSkill(snapshot().skills, name, (each) => isVisible(each, caller));
    const refusal = refusalOf(snapshot(), skill, caller, given.args);
    if (refusal && !(evenDisabled && refusal.code === "SKILL_DISABLED")) throw refusal;
    return skill;
  };
  const catalog = (given: CatalogOptions = {}) => {
    const skills = listSkills(snapshot(), { ...scoped(given), invokedBy: "model" });
    return buildCatalog(skills, { ...given, budget: given.budget ?? snapshot().settings.skills.catalog_budget });
  };
  const registeredBesides = (name: string) => (options.skills ?? []).filter((skill) => skill.name !== name);
  const setRegistered = async (skills: readonly HostSkill[]) => {
    const before = options.skills;
    options.skills = skills;
    try {
      await reload();
    } catch (error) {
      options.skills = before;
      throw error;
    }
  };

  return {
    listSkills: (filter = {}) => listSkills(snapshot(), scoped(filter)),
    findSkill: (name) => findSkill(snapshot().skills, name),
    whereIs: (name, caller = {}) => placesOf(snapshot(), usable(name, caller, true)),
    mcpServers: (caller = {}) => allMcpServers(snapshot(), scoped(caller)),
    catalog,
    skillTool(given) {
      const listed = catalog({ locations: false, ...given });
      return listed.listed.length > 0 ? skillToolFor(listed) : undefined;
    },
    activate: async (name, given = {}) => activateSkill(usable(name, given), scoped(given), parts()),
    render: async (name, given = {}) => previewSkill(usable(name, given), scoped(given), parts()),
    async markActive(name, given) {
      const skill = usable(name, given);
      await markActive(skill, given.sessionId, given, parts());
      return skill;
    },
    async markUnloaded(typed, given) {
      for (const name of unloadedSkill(snapshot().policy, typed))
        await markActive({ name }, given.sessionId, given, parts());
    },
    viewSkill: (name, caller = {}) => viewSkill(snapshot().fs, usable(name, caller, !caller.invokedBy)),
    readResource: (name, path, caller = {}) =>
      readResource(snapshot().fs, usable(name, caller, !caller.invokedBy), path),
    checkTool(call, names = [], mode) {
      const skills = names.map((name) => requireSkill(snapshot().skills, name, () => true));
      return judgeCall(
        snapshot(),
        skills.filter(({ enabled }) => enabled),
        call,
        mode,
      );
    },
    async setSkillEnabled(typed, enabled, { agent } = {}) {
      const { key, name } = switchFor(snapshot(), typed, enabled, agent);
      await store.setValue(key, enabled ? undefined : "false");
      await reload();
      return name;
    },
    async registerSkill(skill) {
      vetHostSkill(snapshot(), skill);
      await setRegistered([...registeredBesides(skill.name), { ...skill }]);
    },
    async unregisterSkill(name) {
      if (!options.skills?.some((skill) => skill.name === name)) {
        throw new SkillrigError("SKILL_NOT_FOUND", `No skill ${JSON.stringify(name)} is registered.`);
      }
      await setRegistered(registeredBesides(name));
    },
    // These two import a zip reader and the list of licences, which a process that only dispatches should not load.
    async installSkill(source, given = {}) {
      const installation = (await import("../skills/trust/install.js")).installSkill(snapshot(), source, given);
      await reload();
      return installation;
    },
    check: async (given = {}) => (await import("../check/check.js")).checkLoaded(snapshot(), given),
  };
}
