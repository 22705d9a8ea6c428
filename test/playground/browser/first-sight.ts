import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { SITE } from "../work.js";
import { staticHost, textOf, visit } from "./page.js";

describe("first sight", () => {
  test("a result is showing, on a static host below a base path, for under 500 KB of script", async ({ annotate }) => {
    const { status, editor, ran, problems, requests } = await visit({ url: await staticHost() });
    await textOf(status).toMatch(/Denied by force-push-guard.*--force-with-lease/);
    await textOf(editor).toContain("name: frozen-installs");
    await textOf(problems).toBe("No problems");
    expect(await ran.count()).toBe(3);

    const fetched = [
      ...new Set(requests.filter((url) => /^http/.test(url)).map((url) => url.replace(/.*\/base\//, ""))),
    ];
    const scripts = fetched.filter((name) => name.endsWith(".js") && !name.includes("/interpreter-"));
    const size = scripts.reduce((sum, name) => sum + gzipSync(readFileSync(`${SITE}/${name}`)).length, 0);
    // The runtime is fetched by a worker, and the sum would mean little without it.
    expect(scripts.some((name) => readFileSync(`${SITE}/${name}`, "utf8").includes("ended the chain"))).toBe(true);
    expect(size).toBeLessThan(500_000);
    await annotate(`${Math.round(size / 1000)} KB of gzipped script`);
    expect(fetched.filter((name) => /python|interpreter-shell/.test(name))).toEqual([]);
  });

  test("the menu has a working example of each dialect and each language", async () => {
    const { status, ran, choose, tab } = await visit();
    for (const [example, verdict, executor] of [
      [/Claude Code Shell/, /Allowed/, "shell"],
      [/Claude Code plugin Python/, /Ask the user.*CONCURRENTLY/, "python"],
      [/SkillKit JavaScript/, /Denied.*third refund/, "javascript"],
      [/Marketplace JavaScript/, /Denied.*must start with a type/, "javascript"],
      [/AGH WASI/, /Denied.*force push/, "wasm"],
    ]) {
      await choose("Examples", example);
      await tab("Dispatch");
      await textOf(status).toMatch(verdict);
      await textOf(ran.first()).toContain(executor);
    }
  });

  test("a site without Python says so, and takes a typed reply", async () => {
    const { page, view, status, choose, button } = await visit({ url: await staticHost() });
    await choose("Examples", "Safe migrations");
    await textOf(view).toContain("This copy of the playground has no Python");
    await textOf(status).toContain("1 hook failed");
    await page.getByRole("checkbox", { name: /Type the reply/ }).check();
    await page.getByLabel("Exit code").fill("2");
    await page.getByLabel("stderr").fill("Not on a Friday.");
    await button("Dispatch").click();
    await textOf(status).toMatch(/Denied.*mocked.*Not on a Friday/);
  });
});
