import { describe, expect, test } from "vitest";
import { hookFields, skillText } from "../work.js";
import { soon, textOf, visit } from "./page.js";

describe("editing", () => {
  test("files can be added, renamed and deleted, and deletions undone", async () => {
    const { page, rows, view, editor, button } = await visit({ files: { "one/SKILL.md": skillText("one") } });
    const enter = async (path) => {
      await page.getByLabel("Path").fill(path);
      await page.keyboard.press("Enter");
    };
    await button("New file").click();
    for (const [path, why] of [
      ["one/SKILL.md", "There is already a file"],
      ["../up.md", "is not a valid path"],
      ["one", "cannot be both a file and a folder"],
    ]) {
      await enter(path);
      await textOf(page.getByRole("dialog")).toContain(why);
    }
    await enter("two/SKILL.md");
    await textOf(editor).toContain("name: two");
    await textOf(view).toContain("two Claude Code");

    await rows.filter({ hasText: "two" }).click();
    await button("Rename").click();
    await enter("kept/two");
    await textOf(view).toContain("kept/two/SKILL.md");
    await page.getByRole("textbox", { name: "Contents of kept/two/SKILL.md" }).waitFor();

    await rows.filter({ hasText: "one" }).click();
    await button("Delete").click();
    await textOf(view).not.toContain("one Claude Code");
    await button("Delete").click();
    await textOf(view).toContain("No skill is loaded");
    await button("Undo").click();
    await textOf(view).toContain("two Claude Code");
    await button("Undo").click();
    await textOf(view).toContain("one Claude Code");
  });

  test("a file from the disk joins the work, and one that is not text is not opened as text", async () => {
    const { page, rows, button } = await visit({ files: { "SKILL.md": skillText("demo") } });
    const choosing = page.waitForEvent("filechooser");
    await button("Add files from the disk").click();
    await (await choosing).setFiles({
      name: "a.wasm",
      mimeType: "application/wasm",
      buffer: Buffer.from("\0asm\x01\0\0\0"),
    });
    await rows.filter({ hasText: "a.wasm" }).click();
    await textOf(page.getByRole("region", { name: "Editor" })).toMatch(/A WebAssembly module.*8 bytes/);
  });

  test("a mistake is underlined as it is typed, and its entry leads to its line", async () => {
    const { page, editor, problems, retype } = await visit({ files: { "SKILL.md": skillText("demo") } });
    const underlined = editor.locator(".cm-lintRange");
    await retype(editor, skillText("demo", "hooks:\n  PreTooluse:\n    - command: 'true'\n"));
    await textOf(underlined).toBe("PreTooluse");
    await textOf(problems).toContain('Did you mean "PreToolUse"?');
    await problems.getByRole("button", { name: "SKILL.md:5" }).click();
    await textOf(editor.locator(".cm-activeLine")).toBe("  PreTooluse:");
    await soon(() => page.evaluate(() => document.activeElement.className)).toBe("code");
    await retype(editor, skillText("demo", hookFields({ command: "true" })));
    await textOf(problems).toBe("No problems");
    expect(await underlined.count()).toBe(0);
  });

  test("fields and event names are completed", async () => {
    const { page, editor, problems, retype } = await visit({ files: { "SKILL.md": skillText("demo") } });
    await textOf(problems).toBe("No problems");
    const complete = async (typed, wanted) => {
      await page.keyboard.type(typed);
      await page.getByRole("listbox").getByRole("option", { name: wanted }).first().click();
    };
    await retype(editor, "---\n");
    await complete("allo", /^allowed-tools/);
    await page.keyboard.insertText("Read\nhooks:\n  ");
    await complete("UserPromptS", /^UserPromptSubmit/);
    await textOf(editor).toBe("---allowed-tools: Readhooks:  UserPromptSubmit: ");
  });

  test("each language is coloured, and each file keeps its own undo history", async () => {
    const files = {
      "SKILL.md": skillText("demo"),
      "a.py": "import os",
      "b.mjs": "const x = 1",
      "c.sh": "if true",
      "d.toml": 'a = "b"',
    };
    const { page, editor, rows, retype } = await visit({ files });
    await retype(editor, skillText("changed"));
    for (const [name, token] of Object.entries({ "a.py": "import", "b.mjs": "const", "c.sh": "if", "d.toml": '"b"' })) {
      await rows.filter({ hasText: name }).click();
      await soon(() => editor.locator(".cm-line span").allTextContents()).toContain(token);
    }
    await rows.filter({ hasText: "SKILL.md" }).click();
    await editor.focus();
    await page.keyboard.press("ControlOrMeta+z");
    await textOf(editor).toContain("name: demo");
  });

  test("a file can be searched", async () => {
    const { page, editor } = await visit({ files: { "SKILL.md": skillText("demo") } });
    await editor.focus();
    await page.keyboard.press("ControlOrMeta+f");
    await page.getByRole("textbox", { name: "Find" }).pressSequentially("work");
    await textOf(editor.locator(".cm-searchMatch")).toBe("work");
  });

  test("a file that Windows saved as UTF-16 loads and reads as text", async () => {
    const saved = Buffer.from(`\uFEFF${skillText("demo", "", "Café").replaceAll("\n", "\r\n")}`, "utf16le");
    const { page, editor, view } = await visit({ files: { "SKILL.md": saved } });
    await textOf(editor).toContain("Café");
    await textOf(view).toContain("demo Claude Code");
    await page.getByText("UTF-16LE, BOM, CRLF").waitFor();
  });
});
