import * as z from "zod";
import type { HookChanges, HookFields } from "../../config/manage/manage.js";
import { listEvents } from "../../events/describe.js";
import { closedObject } from "../../files/validate.js";
import { logDispatch, type Route, route } from "../route.js";
import * as shape from "../schemas.js";
import { visibleHooks } from "../visible.js";

const { workspace } = shape;

const runs = (path: string) =>
  route({
    method: "GET",
    path,
    summary: "List the newest matching runs of a session, one page at a time, oldest first",
    query: closedObject({ session: z.string().min(1), ...shape.runFilter, workspace }),
    response: z.object({ runs: z.array(shape.run), next: z.int().optional() }),
    handle: ({ rig, query }) => rig.listRuns(query),
  });

const adminRoute = {
  access: "admin",
  query: closedObject({ scope: shape.scope }),
  response: shape.ok.extend(shape.hooks.shape),
} as const;
const done = async (edit: Promise<{ hooks: unknown }>) => ({ ok: true, hooks: (await edit).hooks });

/** The routes that dispatch events, list hooks and their runs, and manage hooks. */
export const hookRoutes: Route[] = [
  route({
    method: "POST",
    path: "/api/hooks/dispatch/{event}",
    summary: "Run an event through its hooks. The body is its payload, and a denial has status 200",
    dispatches: true,
    query: closedObject({ wait: shape.flag, explain: shape.flag }),
    // The dispatch validates the body against the event's schema.
    body: z.unknown(),
    response: shape.dispatchResult,
    async handle({ rig, param, query, body, dispatchOptions, logFields }) {
      const result = await rig.dispatch(param("event"), body, {
        wait: query.wait,
        explain: query.explain,
        ...dispatchOptions,
      });
      logDispatch(logFields, result);
      return result;
    },
  }),
  route({
    method: "GET",
    path: "/api/hooks/catalog",
    summary: "List the hooks by event, in the order that they run",
    query: closedObject({ ...shape.hookFilter, all: shape.flag, workspace }),
    response: shape.hooks,
    handle: ({ rig, query, identity }) => ({ hooks: visibleHooks(rig, rig.listHooks(query), identity) }),
  }),
  route({
    method: "GET",
    path: "/api/hooks/events",
    summary: "List the events",
    query: closedObject({ family: shape.optionalText, sync_only: shape.flag }),
    response: z.object({
      events: z.array(z.looseObject({ event: z.string(), family: z.string(), sync_eligible: z.boolean() })),
    }),
    handle: ({ query }) => ({ events: listEvents({ family: query.family, syncOnly: query.sync_only }) }),
  }),
  runs("/api/hooks/runs"),
  runs("/api/workspaces/{id}/hooks/runs"),
  route({
    ...adminRoute,
    method: "POST",
    path: "/api/hooks",
    summary: "Add a config hook",
    status: 201,
    body: closedObject(shape.newHook),
    handle: ({ rig, body, query }) => done(rig.createHook(body as HookFields, query)),
  }),
  route({
    ...adminRoute,
    method: "PATCH",
    path: "/api/hooks/{name}",
    summary: "Replace fields of a config hook. null removes a field",
    body: closedObject(shape.hookChanges),
    handle: ({ rig, param, body, query }) => done(rig.updateHook(param("name"), body as HookChanges, query)),
  }),
  route({
    ...adminRoute,
    method: "DELETE",
    path: "/api/hooks/{name}",
    summary: "Remove a config hook",
    handle: ({ rig, param, query }) => done(rig.deleteHook(param("name"), query)),
  }),
  ...(["enable", "disable"] as const).map((verb) =>
    route({
      ...adminRoute,
      method: "POST",
      path: `/api/hooks/{name}/${verb}`,
      summary: `${verb === "enable" ? "Enable" : "Disable"} a config hook`,
      handle: ({ rig, param, query }) => done(rig[`${verb}Hook`](param("name"), query)),
    }),
  ),
];
