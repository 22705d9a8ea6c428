import { describe, expect, test } from "vitest";
import { EVENT_IDS } from "../../../src/events/table.js";
import { hookFields, skillText } from "../work.js";
import { textOf, visit } from "./page.js";

const hooked = (handler, place) => ({ "SKILL.md": skillText("demo", hookFields(handler, place)) });

describe("the dispatch view", () => {
  test("the waterfall has each hook's outcome, time, output and diff, and says why the others did not run", async () => {
    const { page, status, ran, others, payload, retype } = await visit();
    await textOf(ran.locator("summary")).toMatch(
      /^frozen-installs.*applied[\d.]+ m?s\nsecret-file-guard.*applied[\d.]+ m?s\nforce-push-guard.*denied[\d.]+ m?s$/,
    );
    await textOf(ran.locator("del")).toBe('"npm install && git push --force"');
    await textOf(ran.locator("ins")).toBe('"npm ci && git push --force"');
    await textOf(others).toMatch(/^stay-offline.*tool_namespace is "web", and the event has "shell"/);
    await ran.last().locator("summary").click();
    await textOf(ran.last()).toMatch(/stdout\{"deny":true.*stderrNothingInput.*npm ci/s);

    await retype(payload, '{"tool_name": "WebFetch"}');
    await textOf(status).toContain("out of date");
    await page.keyboard.press("Control+Enter");
    await textOf(status).toMatch(/^Denied by stay-offline deny\s+This workspace is offline/);
    await textOf(others).toMatch(/secret-file-guardnot reached.*"stay-offline" ended the chain/);
    await textOf(payload).toBe('{"tool_name": "WebFetch"}');
  });

  test("it starts on an event that is listened to, with a payload that matches, and takes any of its names", async () => {
    const files = hooked({ command: "echo kept >&2; exit 2" }, { event: "PreCompact", matcher: "auto" });
    const { page, status, payload, ran } = await visit({ files });
    await textOf(status).toMatch(/Denied.*kept/);
    const event = page.getByLabel("Event", { exact: true });
    expect(await event.inputValue()).toBe("PreCompact");
    await textOf(payload).toContain('"trigger": "auto"');
    await ran.locator("summary").click();
    await textOf(ran).toMatch(/exit code 2.*stderrkept/);

    const offered = await event.locator("option").evaluateAll((all) => all.map(({ value }) => value));
    expect(offered).toEqual(expect.arrayContaining([...EVENT_IDS, "PreToolUse", "pre-tool-call", "PostTurn"]));
    await event.selectOption("Stop");
    await textOf(status).toContain("No hook listens to Stop.");
    await event.selectOption("context.pre_compact");
    await textOf(payload).toContain('"reason": "auto"');
    await textOf(status).toMatch(/Denied.*kept/);
  });

  test("the cases of a test file are offered as samples", async () => {
    const { page, status } = await visit();
    await page.getByLabel("Sample payload").selectOption({ label: "reading .env is refused" });
    await textOf(status).toMatch(/Denied by secret-file-guard.*\/app\/.env/);
  });

  test("a payload that is wrong gets a message instead of a result", async () => {
    const { status, payload, retype, button } = await visit();
    for (const [text, message] of [
      ['{"tool_name": }', "The payload is not JSON"],
      ["[]", "must be a JSON object"],
      ['{"tool_name": 5}', "tool_name"],
    ]) {
      await retype(payload, text);
      await button("Dispatch").click();
      await textOf(status).toMatch(new RegExp(`There is no result.*${message}`));
    }
  });

  test("an HTTP hook is never called, and takes the reply that is typed", async () => {
    const files = hooked({ type: "http", url: "https://hooks.example.com/check" });
    const { page, status, ran, button } = await visit({ files });
    await textOf(ran).toMatch(/failed.*the playground sends no requests/);
    await page.getByRole("checkbox", { name: /Type the reply/ }).check();
    await page.getByLabel("Body").fill('{"decision": "block", "reason": "Typed by hand."}');
    await button("Dispatch").click();
    await textOf(status).toMatch(/Denied.*with a mocked reply.*Typed by hand/);
    await textOf(ran).toMatch(/^demomocked/);
  });

  test("a hook that needs what the sandbox lacks says so, and takes a reply too", async () => {
    const { page, status, view, button } = await visit({ files: hooked({ command: "git diff --quiet" }) });
    await textOf(view).toContain("It uses git, which the sandbox lacks.");
    await textOf(status).toContain("1 hook failed");
    await page.getByRole("checkbox", { name: /Type the reply/ }).check();
    await button("Dispatch").click();
    await textOf(status).toMatch(/No objection.*mocked.*1 hook ran/);
  });

  test("a hook that spins leaves the page working, until it is stopped or times out", async () => {
    const spinning = (timeout) => hooked({ command: "node -e 'for (;;);'", timeout });
    const { page, status, editor, problems, ran, retype, button } = await visit({ files: spinning(600) });
    await textOf(status).toContain("Running");
    await retype(editor, skillText("demo", "modle: opus\n"));
    await textOf(problems).toContain('Did you mean "model"?');
    await textOf(status).toContain("Running");
    await button("Stop").click();
    await textOf(status).toContain("Stopped.");

    await retype(editor, spinning(0.2)["SKILL.md"]);
    await page.keyboard.press("Control+Enter");
    await textOf(ran).toMatch(/failed.*timed out after 200/);
  });

  test("a session shows hooks becoming active, and a once hook being used up", async () => {
    const { page, status, choose } = await visit();
    await choose("Examples", "Release notes");
    await textOf(status).toContain("3 hook runs, 2 hooks activated, 1 once hook used up.");
    const steps = page.getByRole("list", { name: "Steps of the session" }).locator("> li");
    const said = (await steps.allTextContents()).map((text) => text.replaceAll("release-notes", ""));
    expect(said).toEqual([
      expect.stringMatching(/^Start/),
      expect.stringMatching(/^Prompt/),
      expect.stringMatching(/^Tool call.*#1 inactive #2 inactive/),
      expect.stringMatching(/^Activate.*#1 activated #2 activated/),
      expect.stringMatching(/^Tool call.*#1 ran, now used up #2 ran/),
      expect.stringMatching(/^Tool call again.*#1 used up #2 ran/),
      expect.stringMatching(/^Stop/),
    ]);
    await steps.nth(4).locator("summary").click();
    await textOf(steps.nth(4)).toMatch(/To the modelSections that are already released/);
  });
});
