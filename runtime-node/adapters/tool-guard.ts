// The part that the adapters for SDKs with function tools share: one call's way through the pipeline.
import { randomUUID } from "node:crypto";
import { joined, type Outcome, outcomeOf } from "../../src/agents/outcome.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import { isObject, type JsonObject, own } from "../../src/base/json.js";
import { type Lapse, lapseMessage } from "../../src/events/lapse.js";
import { type ToolMapping, translateCall } from "../../src/events/translated-call.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { ByCall } from "./by-call.js";
import { type ToolGuardOptions, tellerOf } from "./guard-options.js";

/** One call of one of the host's tools. */
export interface HostCall {
  name: string;
  id: string | undefined;
  input: unknown;
  signal?: AbortSignal;
  /** Overrides the `tools` option. */
  mapping?: ToolMapping;
}

/** What an adapter knows about a tool when it is about to run. */
interface Steps {
  /** Whether the user has approved this call. */
  isApproved: boolean;
  /** Returns what the tool should get for a rewritten input, or `undefined` if the SDK's own checks would miss it. */
  accept?(input: unknown): unknown;
}

/** A call that may run. */
export interface Admitted extends HostCall {
  context: string | undefined;
}

/** The reason why a call may not run, in words for the model. */
export class ToolDeniedError extends Error {
  override name = "ToolDeniedError";
}

const USUAL_TOOLS: Record<string, ToolMapping> = {
  bash: { as: "Bash" },
  readFile: { as: "Read", fields: { path: "file_path" } },
  writeFile: { as: "Write", fields: { path: "file_path" } },
};

/** The denial for a rewrite that cannot be applied. */
const retryWith = (input: unknown) =>
  `A hook changed this call. Make it again with this input: ${JSON.stringify(input)}`;

/** Puts the tool calls of one session through the pipeline. */
export class ToolGuard {
  readonly #rig: Runtime;
  readonly #client: string;
  readonly #options: ToolGuardOptions;
  readonly #sessionId: string;
  readonly #tell: (message: string) => void;
  /** An SDK asks whether a call needs approval before it runs it, and the hooks must run only once for both. */
  readonly #judged = new ByCall<Outcome>();
  readonly #reported = new Set<string>();

  constructor(rig: Runtime, client: string, options: ToolGuardOptions) {
    this.#rig = rig;
    this.#client = client;
    this.#options = options;
    this.#sessionId = options.sessionId ?? randomUUID();
    this.#tell = tellerOf(options);
  }

  async #dispatch(event: string, { name, id, input, signal, mapping }: HostCall, fields: JsonObject = {}) {
    const { cwd = process.cwd(), tools = {}, approvals = true } = this.#options;
    const named = mapping ?? own(tools, name) ?? own(USUAL_TOOLS, name);
    const original = { tool_name: name, tool_input: input };
    const translation = named
      ? translateCall(original, typeof named === "string" ? { as: named } : named, cwd)
      : undefined;
    const call = translation?.call ?? original;
    const given = { session_id: this.#sessionId, cwd, hook_event_name: event, tool_use_id: id, ...call, ...fields };
    const result = await this.#rig.dispatch(event, given, { client: this.#client, translation, signal });
    const outcome = outcomeOf({ given, result, translation }, { title: "this agent", canAsk: approvals });
    if (outcome.message) this.#tell(outcome.message);
    if (result.halt !== undefined) this.#tell(`A hook asked the agent to stop. ${result.halt}`.trim());
    return { outcome, payload: result.payload };
  }

  /**
   * Judges a call, and says whether the user must approve it: because a hook asks, or because the tool's own rule does,
   * for the model's input or for a rewritten one.
   */
  async needsApproval(call: HostCall, isApproved: boolean, ownRule: (input: unknown) => unknown): Promise<boolean> {
    const { outcome } = await this.#dispatch("PreToolUse", call);
    const { denial, question, input } = outcome;
    const isNeeded =
      !denial && Boolean(question || (await ownRule(call.input)) || (input !== undefined && (await ownRule(input))));
    // A call that waits for the user is judged again afterwards, because the policy may change meanwhile.
    if (isApproved || !isNeeded) this.#judged.set(keyOf(call), outcome);
    else {
      if (question) this.#tell(question);
      if (input !== undefined) this.#tell(`If it is approved, ${call.name} runs with ${JSON.stringify(input)}.`);
    }
    return isNeeded;
  }

  /** Returns the call that may run, or throws a `ToolDeniedError`. */
  async admit(call: HostCall, { isApproved, accept }: Steps): Promise<Admitted> {
    const key = keyOf(call);
    const known = this.#judged.get(key);
    this.#judged.delete(key);
    const { denial, question, input, context } = known ?? (await this.#dispatch("PreToolUse", call)).outcome;
    const refuse = (reason: string) => new ToolDeniedError(joined([reason, context]));
    if (denial) throw refuse(denial);
    if (question && !isApproved)
      throw refuse(
        `This call needs the user's approval. ${question} Do not try another way. Tell the user what you want to do.`,
      );
    if (input === undefined) return { ...call, context };
    // Without `known`, the tool's own approval rule has not seen the rewritten input.
    const accepted = known || isApproved ? await accept?.(input) : undefined;
    if (accepted === undefined) throw refuse(retryWith(input));
    return { ...call, input: accepted, context };
  }

  /** Runs the hooks after a call. Returns the output, which a hook may have replaced, and the hooks' text for the model. */
  async finish(call: Admitted, output: unknown): Promise<{ output: unknown; context: string | undefined }> {
    const { outcome, payload } = await this.#dispatch("PostToolUse", call, { tool_response: output ?? null });
    const context = joined([call.context, outcome.context]);
    return { output: outcome.output === undefined ? output : payload.tool_response, context };
  }

  /** Runs the hooks after a call that threw. Returns the error to throw, with what the hooks changed or added. */
  async fail(call: Admitted, error: unknown): Promise<unknown> {
    if (call.signal?.aborted) return error;
    const { output, context } = (await this.#dispatch("PostToolUseFailure", call, { error: messageOf(error) })).outcome;
    if (output === undefined && !context && !call.context) return error;
    return new Error(joined([output ?? messageOf(error), call.context, context]), { cause: error });
  }

  /** Runs an admitted call, and then its hooks. */
  async run(call: Admitted, execute: () => unknown): ReturnType<ToolGuard["finish"]> {
    let output: unknown;
    try {
      output = await execute();
    } catch (error) {
      throw await this.fail(call, error);
    }
    return this.finish(call, output);
  }

  /** Tells the user, once, about a tool that does not run in this process. Under `fail_closed` it throws. */
  reportUnguarded(name: string): void {
    const message = `No hook can judge the tool "${name}", because it does not run through the adapter.`;
    if (this.#rig.settings.hooks.fail_closed)
      throw new SkillrigError("BAD_INPUT", message, "hooks.fail_closed is set. Remove the tool from the guarded ones.");
    if (!this.#reported.has(name)) this.#tell(`${message} Call rig.dispatch where it runs.`);
    this.#reported.add(name);
  }

  /** The definition of the `Skill` tool, unless it is turned off or would list no skill. */
  skillTool() {
    const { skillTool = true, scopes } = this.#options;
    return skillTool ? this.#rig.skillTool({ scopes }) : undefined;
  }

  /** Runs the `Skill` tool. Returns the skill's instructions. */
  async activate(input: unknown, approved: boolean, signal?: AbortSignal): Promise<string> {
    const { command, args } = isObject(input) ? input : {};
    // The hooks judged the name in "command". They would read another key, such as "skill", in its place.
    if (typeof command !== "string" || Object.keys(input as object).some((key) => key !== "command" && key !== "args"))
      throw new ToolDeniedError(
        'The input must have the name of a skill in "command", and may have only "args" besides.',
      );
    const { messages } = await this.#rig.activate(command, {
      args: (args ?? undefined) as string | undefined,
      sessionId: this.#sessionId,
      scopes: this.#options.scopes,
      invokedBy: "model",
      approved,
      signal,
      onLapse: (lapse: Lapse) => this.#tell(lapseMessage(lapse)),
    });
    return messages[1].content;
  }
}

const keyOf = ({ id, name, input }: HostCall) => JSON.stringify([id, name, input]);
