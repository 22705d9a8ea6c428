import * as z from "zod";
import { closedObject } from "../../files/validate.js";
import type { Caller } from "../../skills/registry/access.js";
import { type Exchange, type Route, route } from "../route.js";
import * as shape from "../schemas.js";
import { decodeUtf8, readSharedResource, redactMetadata } from "../visible.js";

const callerFields = { for_agent: shape.optionalText, workspace: shape.workspace };
const query = closedObject(callerFields);
const named = { name: z.string() };

function callerOf({ identity, query }: Exchange<{ for_agent?: string }>): Caller {
  return { scopes: identity.scopes, agent: query.for_agent };
}

/** The routes that list, read, activate, enable and disable skills. */
export const skillRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/skills",
    summary: "List the skills that the caller's scopes allow",
    query: closedObject({
      ...callerFields,
      source: shape.optionalText,
      tag: shape.optionalText,
      search: shape.optionalText,
    }),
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
        .describe("Only for an admin: all diagnostics, including those of skills that failed to load."),
    }),
    handle(exchange) {
      const { rig, identity } = exchange;
      const { source, search, tag } = exchange.query;
      const { diagnostics } = rig;
      const byPath = new Map<string, unknown[]>();
      for (const each of diagnostics) byPath.set(each.path, [...(byPath.get(each.path) ?? []), each]);
      const skills = rig.listSkills({ ...callerOf(exchange), source, search, tags: tag?.split(",") }).map((skill) => {
        const { name, description, dialect, source, enabled, dir, provenance, fields, frontmatter, path } = skill;
        const metadata = redactMetadata(frontmatter.metadata);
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
    summary: "Get a skill's body, without rendering it",
    query,
    response: z.object({ content: z.string() }),
    handle: (exchange) => ({ content: exchange.rig.viewSkill(exchange.param("name"), callerOf(exchange)).content }),
  }),
  route({
    method: "GET",
    path: "/api/skills/{name}/resources",
    summary: "List the names of a skill's files",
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
    summary: "Get one of a skill's files, as plain text or as bytes",
    query,
    handle(exchange) {
      const bytes = readSharedResource(
        exchange.rig,
        exchange.param("name"),
        exchange.param("path"),
        callerOf(exchange),
      );
      // The file's own media type is never sent, so that a browser cannot run a skill's HTML as a page of this origin.
      const type = decodeUtf8(bytes) === undefined ? "application/octet-stream" : "text/plain; charset=utf-8";
      return new Response(new Uint8Array(bytes), {
        headers: { "content-type": type, "x-content-type-options": "nosniff" },
      });
    },
  }),
  route({
    method: "GET",
    path: "/api/skills/{name}/shadows",
    summary: "List every location of a skill with this name. The one in use comes first",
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
    summary: "Render a skill, and make its hooks and tool rules active in a session",
    dispatches: true,
    query,
    body: closedObject({
      session_id: shape.optionalText,
      args: shape.optionalText,
      invoked_by: z.enum(["user", "model", "host"]).optional(),
      approved: z
        .boolean()
        .optional()
        .describe("Set it if a rule or a hook requires the user's approval, and the user gave it."),
    }),
    response: z.looseObject({ ...named, text: z.string(), messages: z.array(shape.object), context: shape.object }),
    handle(exchange) {
      const { session_id: sessionId, invoked_by: invokedBy, args, approved } = exchange.body;
      exchange.logFields.session = sessionId;
      return exchange.rig.activate(exchange.param("name"), {
        ...callerOf(exchange),
        ...exchange.dispatchOptions,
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
      summary: `${verb === "enable" ? "Enable" : "Disable"} a skill, or a whole plugin if the name is plugin:*`,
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
