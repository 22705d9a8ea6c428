import { dirname } from "pathe";
import * as z from "zod";
import { isObject } from "../../base/json.js";
import type { FileSystem } from "../../files/file-system.js";
import { readAghList } from "../../hooks/forms/agh.js";
import { namedDeclaration } from "../../hooks/forms/agh-schema.js";
import { readHookMap } from "../../hooks/forms/claude.js";
import { type Declared, joinDeclared, lastByName, nameAfter } from "../../hooks/forms/declared.js";
import { readAgentFile } from "../../skills/read/agent-file.js";

/** Takes out `matcher.agent_name`, which may only repeat the agent's own, so that any event can be scoped. */
function declarationFor(agent: string) {
  return z.preprocess((raw, context) => {
    if (!isObject(raw) || !isObject(raw.matcher)) return raw;
    const { agent_name: named = "", ...matcher } = raw.matcher;
    if (![agent, ""].includes(String(named).trim())) {
      const message = `A hook of the agent "${agent}" cannot match the agent ${JSON.stringify(named)}.`;
      context.addIssue({
        code: "custom",
        path: ["matcher", "agent_name"],
        message,
        params: { hint: "Remove agent_name." },
      });
    }
    return { ...raw, matcher };
  }, namedDeclaration);
}

/** The hooks of an AGENT.md, each scoped to that agent. */
export function readAgentHooks(fs: FileSystem, path: string): Declared & { name: string } {
  const dir = dirname(path);
  const { name, fields, diagnostics } = readAgentFile(fs, path);
  const problems = { hooks: [], diagnostics };
  if (!fields) return { name, ...problems };

  const place = {
    source: "agent_definition",
    origin: { kind: "agent", source: "agent_definition", path, dir },
  } as const;
  const isMap = isObject(fields.value.hooks) && !("event" in fields.value.hooks);
  const read = isMap
    ? readHookMap(fields, ["hooks"], place)
    : readAghList(fields, ["hooks"], place, declarationFor(name));
  const agent_name = /[*?[\]]/.test(name) ? name.replace(/[*?[\]\\]/g, "\\$&") : name;
  const hooks = (isMap ? nameAfter(name, read.hooks) : lastByName(read.hooks)).map((hook) => ({
    ...hook,
    matcher: { ...hook.matcher, agent_name },
  }));
  return { name, ...joinDeclared([problems, { hooks, diagnostics: read.diagnostics }]) };
}
