import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readZip } from "../../../src/files/zip.js";
import { cliIn } from "../../support/cli.js";
import { tempFolder } from "../../support/folders.js";
import { skillText } from "../work.js";
import { textOf, visit } from "./page.js";

async function download({ page, button }) {
  const downloading = page.waitForEvent("download");
  await button("Download zip").click();
  const file = await downloading;
  return { name: file.suggestedFilename(), files: readZip(readFileSync(await file.path())) };
}

describe("taking it away", () => {
  test("a link carries the files and the payload to another browser", async () => {
    const { page, payload, retype, button } = await visit({ permissions: ["clipboard-read", "clipboard-write"] });
    await retype(payload, '{"tool_name": "Bash", "tool_input": {"command": "git push -f élan"}}');
    await button("Share").click();
    await button("Copy link").click();
    await button("Copied").waitFor();
    const { hash } = new URL(await page.evaluate(() => navigator.clipboard.readText()));
    expect(hash).toMatch(/^#v1\.[\w-]+$/);

    const other = await visit({ hash });
    await textOf(other.payload).toContain("git push -f élan");
    await textOf(other.status).toContain("Denied by force-push-guard");
    expect(other.page.url()).not.toContain("#");
  });

  test("work that is too large for a link says so", async () => {
    const { notice, pick, button } = await visit();
    await pick("Folder", tempFolder({ "SKILL.md": skillText("big"), "noise.bin": randomBytes(300_000) }));
    await textOf(notice).toContain("2 files");
    await button("Share").click();
    await textOf(notice).toContain("The work is too large for a link. Use a zip instead.");
  });

  test("a saved test is in the zip, and passes on the command line", async () => {
    const tab = await visit();
    await tab.choose("Examples", "Release notes");
    await tab.tab("Dispatch");
    await textOf(tab.status).toContain("Allowed");
    await tab.button("Save as test").click();
    await textOf(tab.notice).toContain("Added a case to hooks.test.yaml.");
    await tab.retype(tab.payload, '{"tool_name": "Edit", "tool_input": {"file_path": "src/app.ts"}}');
    await tab.button("Dispatch").click();
    await textOf(tab.status).toContain("Denied");
    await tab.button("Save as test").click();
    await textOf(tab.editor).toContain("decision: deny");

    const { name, files } = await download(tab);
    expect(name).toBe("release-notes.zip");
    expect(files["release-notes/remind.sh"].mode).toBe(0o755);
    const { json } = cliIn()(["test", "--dir", tempFolder(files), "--executor", "sandbox", "--json"]);
    expect(json).toMatchObject({ passed: 2, failed: 0 });
  });
});
