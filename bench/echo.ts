// The bare Hono app that the gateway is compared with.
import { serve } from "@hono/node-server";
import { Hono } from "hono";

const app = new Hono().post("*", async (context) => context.json({ payload: await context.req.json() }));
serve({ fetch: app.fetch, port: 0, hostname: "127.0.0.1" }, ({ port }) =>
  console.log(JSON.stringify({ url: `http://127.0.0.1:${port}` })),
);
