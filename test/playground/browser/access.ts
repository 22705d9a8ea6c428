import axe from "axe-core";
import { describe, expect, test } from "vitest";
import { soon, textOf, visit } from "./page.js";

async function expectSound(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`)),
  ).toEqual([]);
  const spills = () =>
    [document.documentElement, document.querySelector("#view")].some((each) => each.scrollWidth > each.clientWidth);
  expect(await page.evaluate(spills)).toBe(false);
}

describe("access", () => {
  test.for([
    ["light", 1440],
    ["dark", 390],
  ])(
    "axe finds nothing serious and nothing spills sideways, in %s at %i pixels",
    { timeout: 180_000 },
    async ([colorScheme, width]) => {
      const { page, status, view, ran, choose, tab, button } = await visit({
        colorScheme,
        viewport: { width, height: 900 },
      });
      await textOf(status).toContain("Denied");
      await ran.first().locator("summary").click();
      await expectSound(page);
      await choose("Examples", "Support refunds");
      for (const [name, text] of Object.entries({
        Dispatch: "third refund",
        Session: "Played",
        Render: "Context change",
      })) {
        await tab(name);
        await textOf(view).toContain(text);
        await expectSound(page);
      }
      await choose("Examples", "Skill audit");
      await textOf(view).toContain("<available_skills>");
      await expectSound(page);
      for (const pane of width < 900 ? ["Files", "Editor"] : []) {
        await button(pane).click();
        await expectSound(page);
      }
      for (const opener of ["Examples", "Share"]) {
        await button(opener).click();
        await page.locator("[role=menu], dialog").waitFor();
        await expectSound(page);
        await page.keyboard.press("Escape");
      }
    },
  );

  test("it all works by keyboard", async () => {
    const { page, status, editor, rows, view, ran, notice } = await visit();
    const { keyboard } = page;
    const press = async (...keys) => {
      for (const key of keys) await keyboard.press(key);
    };
    const hasFocus = (locator) => locator.evaluate((element) => element.matches(":focus"));
    const tabTo = async (locator) => {
      for (let presses = 0; presses < 60 && !(await hasFocus(locator)); presses++) await keyboard.press("Tab");
      expect(await hasFocus(locator)).toBe(true);
    };
    await textOf(status).toContain("Denied");
    await press("Tab", "Enter");
    await soon(() => hasFocus(page.getByRole("menuitem").first())).toBe(true);
    await press("End", "ArrowUp", "ArrowUp", "Enter");
    await textOf(status).toContain("Denied by tidy-commits");

    await tabTo(page.getByRole("tree"));
    await press("ArrowDown", "Enter");
    await textOf(editor).toContain("const TYPES");
    await press("F2");
    await keyboard.type("other.mjs\n");
    await textOf(rows).toBe("SKILL.md\nother.mjs");
    await soon(() => hasFocus(page.getByRole("tree"))).toBe(true);
    await press("Control+Enter");
    await textOf(ran).toMatch(/check-subject.mjs was not found/);
    await press("Delete");
    await textOf(rows).toBe("SKILL.md");
    await tabTo(notice.getByRole("button", { name: "Undo" }));
    await press("Enter");
    await textOf(rows).toBe("SKILL.md\nother.mjs");

    await tabTo(editor);
    await tabTo(page.getByRole("separator"));
    await press("ArrowLeft");
    await soon(() => page.getByRole("separator").getAttribute("aria-valuenow")).toBe("47");
    await tabTo(ran.locator("summary"));
    await press("Enter");
    await textOf(ran).toContain("stderr");
    await tabTo(page.getByRole("tab", { selected: true }));
    await press("ArrowRight", "ArrowRight");
    await textOf(view).toContain("fix(parser): ");
  });

  test("a small screen shows one pane at a time, and a link to a file leads to the editor", async () => {
    const { status, editor, others, rows, button } = await visit({ viewport: { width: 390, height: 844 } });
    await textOf(status).toContain("Denied");
    expect(await editor.isVisible()).toBe(false);
    await others.getByRole("button", { name: "stay-offline" }).click();
    await textOf(editor).toContain("[[hooks.declarations]]");
    await button("Files").click();
    await rows.filter({ hasText: "freeze.mjs" }).click();
    await textOf(editor).toContain("npm ci");
  });

  test("the theme follows the system until one is chosen, and that one is kept", async () => {
    const { page, button } = await visit({ colorScheme: "dark" });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe("rgb(20, 22, 28)");
    await button("Use the light theme").click();
    await page.reload();
    await soon(background).toBe("rgb(255, 255, 255)");
  });
});
