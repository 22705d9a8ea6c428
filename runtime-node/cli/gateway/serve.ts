import { once } from "node:events";
import { messageOf, SkillrigError } from "../../../src/base/errors.js";
import { TOKEN_VARIABLES } from "../../../src/base/wire.js";
import type { Settings } from "../../../src/config/settings.js";
import { keyringOf } from "../../../src/gateway/access.js";
import { tuneEngine } from "../../engine-flags.js";
import { jsonLines } from "../../gateway/log.js";
import { type Listening, serveGateway } from "../../gateway/server.js";
import { createNodeRuntime } from "../../runtime.js";
import { WarmSandbox } from "../../sandbox/warm.js";
import { createSubprocessExecutor } from "../../subprocess.js";
import { interruptible } from "../interrupt.js";
import { printLoadProblems } from "../load-problems.js";
import { optionsOf } from "../open-runtime.js";
import { printDiagnostics, printsJson } from "../output.js";
import { count, safe } from "../style.js";
import type { BundleFlags } from "./bundle.js";

type ServeFlags = BundleFlags & { port: number; host: string; edge?: boolean };

/** Shorter tokens can be guessed. */
const SHORTEST_TOKEN = 16;

/** Stdout is the request log, so messages for the operator go to stderr. */
const say = (text: string) => process.stderr.write(`${safe(text)}\n`);

async function runUntilStopped({ url, close }: Listening, serving: string, { gateway }: Settings): Promise<void> {
  const keyring = keyringOf(process.env, gateway);
  await interruptible(async (signal) => {
    for (const { name } of keyring.filter(({ token }) => token.length < SHORTEST_TOKEN))
      say(`${name} is short enough to guess. Use 32 random characters.`);
    for (const { env } of gateway.tokens.filter(({ env }) => !keyring.some(({ name }) => name === env)))
      say(`${env} is not set, so no caller has its scopes.`);
    if (keyring.length === 0)
      say(
        `No token is set (${TOKEN_VARIABLES.caller}): only callers on this machine are served, and admin routes are disabled.`,
      );
    say(`Serving ${serving} at ${url}`);
    if (printsJson()) process.stdout.write(`${JSON.stringify({ url })}\n`);
    await once(signal, "abort");
  });
  say("Stopping once the running hooks are done.");
  await close();
}

async function serveOnNode(flags: ServeFlags): Promise<void> {
  tuneEngine();
  const sandbox = new WarmSandbox();
  const afterLoad = async () => {
    printLoadProblems(rig);
    printDiagnostics(await rig.gatewayWarnings());
    sandbox.warmUp(await rig.sandboxUse()).catch((error) => say(`The sandbox was not warmed up: ${messageOf(error)}`));
  };
  const watch = (error?: unknown) => {
    say(error ? `Not reloaded, so the previous hooks stay in effect: ${messageOf(error)}` : "Reloaded.");
    if (!error) afterLoad().catch((failure) => say(messageOf(failure)));
  };
  const executors = { subprocess: createSubprocessExecutor(), sandbox: sandbox.executor };
  const rig = await createNodeRuntime({ ...optionsOf(flags), executors, watch });
  try {
    await afterLoad();
    const listening = await serveGateway(rig, { port: flags.port, host: flags.host, log: jsonLines(process.stdout) });
    await runUntilStopped(
      listening,
      `${count(rig.listSkills().length, "skill")} and ${count(rig.listHooks().length, "hook")}`,
      rig.settings,
    );
  } finally {
    await rig.close();
    await sandbox.close();
  }
}

async function serveOnEdge(flags: ServeFlags): Promise<void> {
  if (flags.executor === "subprocess")
    throw new SkillrigError("BAD_INPUT", "The edge has no subprocesses.", "Leave --executor out.");
  const [{ plan }, { runBundle }] = await Promise.all([import("./bundle.js"), import("../../bundle/workerd.js")]);
  const bundle = await plan(flags);
  if (keyringOf(process.env, bundle.settings.gateway).length === 0) {
    throw new SkillrigError(
      "INVALID_CONFIG",
      "The edge gateway needs a token, and none is set.",
      `Set ${TOKEN_VARIABLES.caller}.`,
    );
  }
  const serving = `${count(bundle.skills.length, "skill")} and ${count(bundle.hooks.length, "hook")} in workerd`;
  await runUntilStopped(await runBundle(bundle, flags), serving, bundle.settings);
}

/** Runs the `serve` command. */
export function serve(flags: ServeFlags): Promise<void> {
  return flags.edge ? serveOnEdge(flags) : serveOnNode(flags);
}
