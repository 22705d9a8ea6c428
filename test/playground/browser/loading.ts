import { truncateSync, writeFileSync } from "node:fs";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { writeLink } from "../../../playground/src/work/share-link.js";
import { servePlayground } from "../../../runtime-node/playground/server.js";
import { tempFolder } from "../../support/folders.js";
import { hookFields, SITE, skillText, workOf } from "../work.js";
import { soon, textOf, visit } from "./page.js";

const PROJECT = {
  "shop/skillrig.toml": `[[hooks.declarations]]\nname = "audit"\nevent = "tool.pre_call"\nmode = "sync"\ncommand = "printf"\nargs = ["{}"]\n`,
  "shop/tools/.claude-plugin/plugin.json": '{"name": "tools"}',
  "shop/tools/hooks/hooks.json": JSON.stringify({
    hooks: { PreToolUse: [{ matcher: "^Wri.e$", hooks: [{ command: "${CLAUDE_PLUGIN_ROOT}/hooks/no.sh" }] }] },
  }),
  "shop/tools/hooks/no.sh": "#!/bin/sh\necho 'The plugin says no.' >&2\nexit 2\n",
  "shop/.claude/skills/deploy/SKILL.md": skillText("deploy"),
  "shop/.env": "TOKEN=secret",
  "shop/node_modules/x/index.js": "",
};

async function expectProject({ status, ran, rows, notice }) {
  await textOf(notice).toMatch(/Opened shop\. 5 files\. Left out: (?=.*\.env)(?=.*node_modules)/);
  await textOf(status).toMatch(/Denied by tools.*The plugin says no/);
  await textOf(ran).toMatch(/^audit.*\ntools/);
  expect((await rows.allTextContents()).join(" ")).not.toMatch(/frozen-installs|\.env|node_modules/);
}

const zipOf = (files) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]))));
const asFile = (name, buffer) => ({ name, mimeType: "application/octet-stream", buffer });

/** Writes records where the page keeps its work, and loads the page again. */
async function reloadWith(page, current, edits) {
  await page.evaluate(
    async (records) => {
      const opening = indexedDB.open("skillrig-playground");
      await new Promise((resolve) => opening.addEventListener("success", resolve));
      const transaction = opening.result.transaction("work", "readwrite");
      for (const [key, value] of Object.entries(records)) transaction.objectStore("work").put(value, key);
      await new Promise((resolve) => transaction.addEventListener("complete", resolve));
    },
    { current, edits },
  );
  await page.reload();
}

describe("loading", () => {
  test("a picked folder replaces the example, with its plugin and its config", async () => {
    const tab = await visit();
    await tab.pick("Folder", `${tempFolder(PROJECT)}/shop`);
    await expectProject(tab);
  });

  test("so does a dropped folder", async () => {
    const tab = await visit();
    await textOf(tab.status).toContain("Denied");
    const devtools = await tab.page.context().newCDPSession(tab.page);
    const data = { items: [], files: [`${tempFolder(PROJECT)}/shop`], dragOperationsMask: 1 };
    const drag = (type) => devtools.send("Input.dispatchDragEvent", { type, x: 500, y: 300, data });
    await drag("dragEnter");
    await drag("dragOver");
    await tab.page.getByText("Drop a folder, a zip or a SKILL.md").waitFor();
    await drag("drop");
    await expectProject(tab);
  });

  test("so does a zip", async () => {
    const tab = await visit();
    await tab.pick("Zip", asFile("download.zip", zipOf(PROJECT)));
    await expectProject(tab);
  });

  test("so does a pasted SKILL.md, in the dialog or on the page", async () => {
    const { page, view, rows, choose, button } = await visit({ permissions: ["clipboard-read", "clipboard-write"] });
    await choose("Open", "Paste");
    const dialog = page.getByRole("dialog");
    await dialog.getByRole("button", { name: "Open" }).click();
    await textOf(dialog).toContain("There is no text.");
    await page.getByLabel("File contents").fill(skillText("pasted"));
    await dialog.getByRole("button", { name: "Open" }).click();
    await textOf(rows).toBe("SKILL.md");
    await textOf(view).toContain("pasted Claude Code");

    await page.evaluate((text) => navigator.clipboard.writeText(text), skillText("again"));
    await button("Share").focus();
    await page.keyboard.press("ControlOrMeta+v");
    await textOf(view).toContain("again Claude Code");
  });

  test("what is damaged or too large gets a message, and the work stays", async () => {
    const { page, notice, editor, pick } = await visit({ files: { "SKILL.md": skillText("mine") } });
    const huge = tempFolder({ "huge/SKILL.md": skillText("huge"), "huge/model.bin": "" });
    truncateSync(`${huge}/huge/model.bin`, 40 << 20);
    const goTo = (hash) => page.evaluate((to) => Object.assign(location, { hash: to }) && undefined, hash);
    for (const [attempt, message] of [
      [() => pick("Zip", asFile("cut.zip", zipOf(PROJECT).subarray(0, 300))), "not a zip, or it is cut short"],
      [() => pick("Zip", asFile("out.zip", zipOf({ "../SKILL.md": "" }))), "leads outside it"],
      [() => pick("Zip", asFile("photo.png", Buffer.from("png"))), "photo.png is not a folder, a zip or a SKILL.md"],
      [() => pick("Folder", `${huge}/huge`), "Its size is 41 MiB, and the limit is 32 MiB"],
      [() => goTo("#v1.AAAA"), "The link was not opened. The data is damaged or incomplete."],
      [() => goTo("#v9.AAAA"), "saved by a newer playground"],
    ]) {
      await attempt();
      await textOf(notice).toContain(message);
      await textOf(editor).toContain("name: mine");
    }
  });

  test("work survives a reload, and replacing it can be undone, even after another reload", async () => {
    const { page, editor, payload, retype, choose, button, saved } = await visit();
    await retype(editor, skillText("edited"));
    await retype(payload, '{"tool_name": "Mine"}');
    await saved();
    await page.reload();
    await textOf(editor).toContain("name: edited");
    await textOf(payload).toContain("Mine");

    await choose("Examples", "Tidy commits");
    await textOf(editor).toContain("name: tidy-commits");
    await button("Undo").click();
    await textOf(editor).toContain("name: edited");

    await choose("Examples", "Tidy commits");
    await choose("Examples", "Release notes");
    await saved();
    await page.reload();
    await textOf(editor).toContain("name: release-notes");
    await choose("Open", "Restore guarded-workspace");
    await textOf(editor).toContain("name: edited");
  });

  test("edits to large work survive a reload too, and are not mixed with another tab's work", async () => {
    const files = { "SKILL.md": skillText("large"), "gone.txt": "", "notes.txt": "x".repeat(600_000) };
    const { page, editor, rows, retype, button, saved } = await visit({ files });
    const edit = async (name) => {
      await retype(editor, skillText(name));
      await textOf(page.getByRole("tabpanel")).toContain(name);
      await saved();
    };
    await saved();
    await rows.filter({ hasText: "gone.txt" }).click();
    await button("Delete").click();
    await edit("first-edit");
    await page.reload();
    await textOf(editor).toContain("name: first-edit");
    await textOf(rows).toBe("SKILL.md\nnotes.txt");

    await edit("second-edit");
    const other = await page.context().newPage();
    await other.goto(page.url() + writeLink(workOf({ "other.txt": "" })));
    await other.getByText("Saved", { exact: true }).waitFor();
    await other.close();
    await edit("third-edit");
    await page.reload();
    await textOf(editor).toContain("name: third-edit");
    await textOf(rows).toBe("SKILL.md\nnotes.txt");
  });

  test("a browser that refuses storage still works, and says that nothing is saved", async () => {
    const { page, status, editor, retype } = await visit();
    await page.addInitScript("indexedDB.open = () => { throw new DOMException('Refused.', 'SecurityError'); }");
    await page.reload();
    await textOf(status).toContain("Denied");
    await retype(editor, skillText("edited"));
    await page.getByText("Not saved: download a zip").waitFor();
  });

  test("work that version 1 saved still opens, and that of a later version is reported", async () => {
    const { page, view, notice, status } = await visit();
    await status.waitFor();
    const current = {
      version: 1,
      name: "greet",
      files: [
        { path: "SKILL.md", text: "---\nname: greet\ndescription: Greets.\n---\nHello, $ARGUMENTS!\n", mode: 420 },
      ],
      inputs: { view: "render", args: "world" },
    };
    await reloadWith(page, current);
    await textOf(view).toContain("Hello, world!");
    const file = { path: "a/SKILL.md", text: "---\nname: a\ndescription: Parts.\n---\nBye, $ARGUMENTS!\n", mode: 420 };
    await reloadWith(page, current, {
      version: 1,
      name: "greet",
      files: [file],
      removed: ["SKILL.md"],
      inputs: { view: "render", args: "all" },
    });
    await textOf(view).toContain("Bye, all!");
    await reloadWith(page, { version: 2 });
    await textOf(notice).toContain("Your saved work was not opened. The data was saved by a newer playground.");
    await textOf(status).toContain("Denied");
  });

  test("a served folder opens, keeps edits over a reload, and is read again once it changes", async () => {
    const dir = `${tempFolder(PROJECT)}/shop`;
    const server = await servePlayground({ site: SITE, ports: [0], dir });
    onTestFinished(server.close);
    const { page, status, editor, retype, saved, button } = await visit({ url: server.url });
    await textOf(status).toContain("The plugin says no");
    await retype(editor, skillText("edited"));
    await saved();
    await page.reload();
    await textOf(editor).toContain("name: edited");

    writeFileSync(`${dir}/.claude/skills/deploy/SKILL.md`, skillText("from-disk"));
    await page.reload();
    await textOf(editor).toContain("name: from-disk");
    await button("Undo").click();
    await textOf(editor).toContain("name: edited");
  });

  test("300 skills load, run and can be edited, and the page draws only a part of them", async () => {
    const names = Array.from({ length: 300 }, (_, at) => `skill-${String(at).padStart(3, "0")}`);
    const fields = (at) => hookFields({ command: `echo no ${at} >&2; exit 2` }, { matcher: `Tool${at}` });
    const files = Object.fromEntries(names.map((name, at) => [`many/${name}/SKILL.md`, skillText(name, fields(at))]));
    const { page, status, view, editor, payload, problems, others, pick, retype, tab } = await visit();
    await pick("Folder", `${tempFolder(files)}/many`);
    await textOf(status).toContain("Denied by skill-000");
    await retype(payload, '{"tool_name": "Tool299"}');
    await page.keyboard.press("Control+Enter");
    await textOf(status).toContain("no 299");
    expect(await others.count()).toBe(20);

    await tab("Skills 300");
    await textOf(view).toMatch(/of 15,000 characters.*Left out/);
    const cards = page.getByRole("list", { name: "Skills" }).locator("> li");
    expect(await cards.count()).toBe(25);
    await page.getByLabel("Filter the skills").fill("skill-287");
    await soon(() => cards.count()).toBe(1);
    await retype(editor, skillText("skill-000", "modle: opus\n"));
    await textOf(problems).toContain('Did you mean "model"?');
  });
});
