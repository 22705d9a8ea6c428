import * as z from "zod";
import { closedObject } from "../../files/validate.js";
import type { Caller } from "../../skills/registry/access.js";
import { type Exchange, type Route, route } from "../route.js";
import * as shape from "../schemas.js";
import { asText, readSharedResource, withoutValues } from "../visible.js";

const asker = { for_agent: shape.optionalText, workspace: shape.workspace };
const query = closedObject(asker);
const named = { name: z.string() };

function callerOf({ identity, query }: Exchange<{ for_agent?: string }>): Caller {
  return { scopes: identity.scopes, agent: query.for_agent };
}

/** The catalog of skills, their content, and activation. */
export const skillRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/skills",
    summary: "The skills that the caller's scopes show",
    query: closedObject({ ...asker, source: shape.optionalText, tag: shape.optionalText, search: shape.optionalText }),
    response: z.object({
      skills: z.array(
        z.looseObject({
          ...named,
          description: z.string(),
          source: z.string(),
          enabled: z.boolean(),
          diagnostics: z.array(shape.diagnostic),
        }),
      ),
      diagnostics: z
        .array(shape.diagnostic)
        .optional()
        .describe("For an admin: all of them, those of skills that failed to load too."),
    }),
    handle(exchange) {
      const { rig, identity } = exchange;
      const { source, search, tag } = exchange.query;
      const { diagnostics } = rig;
      const byPath = new Map<string, unknown[]>();
      for (const each of diagnostics) byPath.set(each.path, [...(byPath.get(each.path) ?? []), each]);
      const skills = rig.listSkills({ ...callerOf(exchange), source, search, tags: tag?.split(",") }).map((skill) => {
        const { name, description, dialect, source, enabled, dir, provenance, fields, frontmatter, path } = skill;
        const metadata = withoutValues(frontmatter.metadata);
        return {
          name,
          description,
          version: fields.version,
          dialect,
          source,
          enabled,
          dir,
          metadata,
          provenance,
          diagnostics: byPath.get(path) ?? [],
        };
      });
      return { skills, ...(identity.admin && { diagnostics }) };
    },
  }),
  route({
    method: "GET",
    path: "/api/skills/{name}/content",
    summary: "A skill's body, as it was written",
    query,
    response: z.object({ content: z.string() }),
    handle: (exchange) => ({ content: exchange.rig.viewSkill(exchange.param("name"), callerOf(exchange)).content }),
  }),
  route({
    method: "GET",
    path: "/api/skills/{name}/resources",
    summary: "The names of a skill's files",
    query,
    response: z.object({ resources: z.array(z.string()), truncated: z.boolean() }),
    handle(exchange) {
      const { resources, truncated } = exchange.rig.viewSkill(exchange.param("name"), callerOf(exchange));
      return { resources, truncated };
    },
  }),
  route({
    method: "GET",
    path: "/api/skills/{name}/resources/{path}",
    summary: "One of a skill's files, as plain text or as bytes",
    query,
    handle(exchange) {
      const bytes = readSharedResource(
        exchange.rig,
        exchange.param("name"),
        exchange.param("path"),
        callerOf(exchange),
      );
      // Never the file's own type: a skill's HTML must not become a page of this origin.
      const type = asText(bytes) === undefined ? "application/octet-stream" : "text/plain; charset=utf-8";
      return new Response(new Uint8Array(bytes), {
        headers: { "content-type": type, "x-content-type-options": "nosniff" },
      });
    },
  }),
  route({
    method: "GET",
    path: "/api/skills/{name}/shadows",
    summary: "Every place that has a skill of this name, the winner first",
    query,
    response: z.object({
      ...named,
      winner: shape.object,
      shadows: z.array(z.looseObject({ path: z.string(), tier: z.string(), resolved_to_winner: z.boolean() })),
    }),
    handle: (exchange) => exchange.rig.whereIs(exchange.param("name"), callerOf(exchange)),
  }),
  route({
    method: "POST",
    path: "/api/skills/{name}/activate",
    summary: "Render a skill, and make its hooks and tool rules live in a session",
    dispatches: true,
    query,
    body: closedObject({
      session_id: shape.optionalText,
      args: shape.optionalText,
      invoked_by: z.enum(["user", "model", "host"]).optional(),
      approved: z.boolean().optional().describe("Says that the user agreed, where a rule or a hook wants them asked."),
    }),
    response: z.looseObject({ ...named, text: z.string(), messages: z.array(shape.object), context: shape.object }),
    handle(exchange) {
      const { session_id: sessionId, invoked_by: invokedBy, args, approved } = exchange.body;
      exchange.noted.session = sessionId;
      return exchange.rig.activate(exchange.param("name"), {
        ...callerOf(exchange),
        ...exchange.dispatching,
        sessionId,
        invokedBy,
        args,
        approved,
      });
    },
  }),
  ...(["enable", "disable"] as const).map((verb) =>
    route({
      method: "POST",
      path: `/api/skills/{name}/${verb}`,
      summary: `Switch a skill, or with plugin:* a plugin, ${verb === "enable" ? "on" : "off"}`,
      access: "admin",
      query,
      response: shape.ok.extend(named),
      handle: async ({ rig, param, query }) => ({
        ok: true,
        name: await rig.setSkillEnabled(param("name"), verb === "enable", { agent: query.for_agent }),
      }),
    }),
  ),
];
