import { describe, expect, test } from "vitest";
import { textOf, visit } from "./page.js";

describe("the skills view", () => {
  test("it says how each skill stands, and why one did not load", async () => {
    const { page, choose } = await visit();
    await choose("Examples", "Skill audit");
    await textOf(page.getByRole("region", { name: "Did not load" })).toMatch(/blocked.*pdf-helper\/SKILL.md:10/);
    const cards = page.getByRole("list", { name: "Skills" }).locator("> li");
    const opened = async (at) => {
      await cards.nth(at).locator("summary").first().click();
      return cards.nth(at);
    };
    await textOf(cards.first()).toMatch(/^clean-build Claude Code project.*1 finding.*Scanner.*SKILL.md:9/);
    await cards.first().getByText("Would break in AGH").click();
    await textOf(cards.first()).toMatch(/Would break in AGH.*not valid YAML/);
    await textOf(await opened(1)).toMatch(
      /AGH workspace.*Shadows.claude\/skills\/code-review.*tracker-mcp --read-only/,
    );
    await textOf(await opened(2)).toMatch(/shadowed.*Shadowed by.agh\/skills\/code-review/);
    await textOf(await opened(3)).toMatch(/untrusted.*its hash matches.*not in allowed_marketplace_hooks/);
  });

  test("the catalog keeps to its budget, and says what that cost", async () => {
    const { page, tab } = await visit();
    await tab("Skills");
    const catalog = page.getByRole("region", { name: /The catalog/ });
    await textOf(catalog).toMatch(/of 15,000 characters, 4 skills.*<available_skills>.*frozen-installs/s);
    await page.getByLabel("Budget").fill("300");
    await textOf(catalog).toMatch(/of 300 characters.*Left out: /);
    await page.getByLabel("Budget").fill("0");
    await textOf(catalog).toContain("must be a whole number");
    await page.getByLabel("Budget").fill("");
    await page.getByLabel("Format").selectOption("AGH");
    await textOf(catalog).toContain('<skill name="frozen-installs">');
  });
});

describe("the render view", () => {
  test("it marks what was put in, runs inline commands, and shows the messages and the context", async () => {
    const { page, choose, tab } = await visit();
    await choose("Examples", "Release notes");
    await tab("Render");
    await page.getByLabel("Arguments").fill("9.9 admins");
    const body = page.getByRole("region", { name: "Body" });
    await textOf(body.locator("mark")).toBe("9.9\nadmins\n9.9\n- Breaking changes\n- Added\n- Fixed\n- Security");
    expect(await body.locator("mark").first().getAttribute("title")).toBe("$version (argument, line 19)");
    await page.getByText("Only for the model").click();
    await textOf(page.getByRole("region", { name: "Messages" })).toMatch(/<command-args>9.9 admins.*Base directory/s);
    await textOf(page.getByRole("region", { name: "Context change" })).toMatch(/Bash\(git log \*\).*sonnet/);
    await page.getByLabel("Run inline commands").uncheck();
    await textOf(body).toMatch(/!`head .*inline commands are off/s);
  });

  test("it takes scopes and variables", async () => {
    const { page, view, choose, tab } = await visit();
    await choose("Examples", "Support refunds");
    await tab("Render");
    await page.getByLabel("Variables").fill("CURRENCY=NOK");
    await textOf(view).toMatch(/You act for \$AGENT_NAME, in session demo.*NOK/s);
    await page.getByLabel("Scopes").fill("orders:read");
    await textOf(view).toContain("lacks the scope refunds:write");
    await page.getByLabel("Variables").fill("oops");
    await textOf(view).toContain("Line 1 of the variables has no value.");
  });
});
