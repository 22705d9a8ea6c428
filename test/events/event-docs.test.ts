import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { eventDocs } from "../../scripts/event-docs.js";
import { ROOT } from "../support/cli.js";

test("docs/events.md is what the table gives (npm run docs rewrites it)", () => {
  expect(readFileSync(`${ROOT}docs/events.md`, "utf8")).toBe(eventDocs());
});
