import * as z from "zod";
import { route } from "../route.js";
import { object } from "../schemas.js";

const count = z.int().optional();

/** `/health`. The status is 200 whenever the gateway answers, since a restart would not bring a missing guard back. */
export const healthRoute = route({
  method: "GET",
  path: "/health",
  summary: "Check that the gateway is running, and that no guard is missing. The admin token also gets the lapses",
  access: "public",
  response: z.object({
    ok: z.boolean(),
    missing_guards: count,
    notices: count,
    recent_lapses: count,
    store: z.literal("failing").optional(),
    lapses: z.array(object).optional(),
  }),
  handle({ rig, identity }) {
    const { ok, missing, notices, recent, store } = rig.health();
    const lapses = [...missing, ...notices, ...recent];
    // A lapse names files and skills, which a caller with limited scopes must not see.
    const seesAll = identity.scopes === undefined;
    return {
      ok,
      ...(missing.length > 0 && { missing_guards: missing.length }),
      ...(notices.length > 0 && { notices: notices.length }),
      ...(recent.length > 0 && { recent_lapses: recent.reduce((sum, lapse) => sum + lapse.count, 0) }),
      ...(store !== undefined && { store: "failing" }),
      ...(seesAll && lapses.length > 0 && { lapses }),
    };
  },
});
