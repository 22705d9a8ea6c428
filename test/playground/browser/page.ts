import { readdirSync, readFileSync, statSync } from "node:fs";
import { afterAll, expect, onTestFinished } from "vitest";
import { writeLink } from "../../../playground/src/work/share-link.js";
import { servePlayground } from "../../../runtime-node/playground/server.js";
import { launchChromium, serveFiles } from "../../support/chromium.js";
import { SITE, workOf } from "../work.js";

const [browser, server] = await Promise.all([launchChromium(), servePlayground({ site: SITE, ports: [0] })]);
afterAll(() => Promise.all([browser.close(), server.close()]));

const PATIENCE = 40_000;

/** Waits for a value to fit. */
export const soon = (read) => expect.poll(read, { timeout: PATIENCE, interval: 25 });

/** Waits for an element's text to fit. */
export const textOf = (locator) => soon(async () => (await locator.allTextContents()).join("\n"));

/** The built site on a host that sends no policy and has no Python, below a base path. Gives its URL. */
export async function staticHost() {
  const base = "/some/base/";
  const names = readdirSync(SITE, { recursive: true }).filter((name) => statSync(`${SITE}/${name}`).isFile());
  const files = Object.fromEntries(names.map((name) => [base + name, readFileSync(`${SITE}/${name}`)]));
  const host = await serveFiles(files);
  onTestFinished(host.close);
  return `${host.origin}${base}index.html`;
}

/**
 * Opens the playground in a profile of its own, on `files` if there are any. The test fails if the page throws,
 * breaks its policy or asks anything of another origin.
 */
export async function visit({ files, inputs, url = server.url, hash = "", ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  context.setDefaultTimeout(PATIENCE);
  const page = await context.newPage();
  const [faults, requests] = [[], []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  context.on("request", (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    const foreign = requests.filter((each) => new URL(each).origin !== new URL(url).origin);
    expect([...faults, ...foreign]).toEqual([]);
  });
  await page.goto(url + (files ? writeLink(workOf(files, inputs)) : hash));

  const button = (name) => page.getByRole("button", { name, exact: true });
  const choose = async (menu, item) => {
    await button(menu).click();
    await page.getByRole("menuitem", { name: item }).click();
  };
  return {
    page,
    faults,
    requests,
    button,
    choose,
    status: page.getByRole("status"),
    notice: page.getByRole("alert", { name: "Notice" }),
    view: page.getByRole("tabpanel"),
    problems: page.getByRole("region", { name: "Problems" }),
    editor: page.getByRole("textbox", { name: /^Contents of/ }),
    payload: page.getByRole("textbox", { name: "Payload" }),
    rows: page.getByRole("treeitem"),
    ran: page.getByRole("list", { name: "Hooks that ran" }).locator("> li"),
    others: page.getByRole("list", { name: "Hooks that did not run" }).locator("> li"),
    tab: (name) => page.getByRole("tab", { name }).click(),
    /** Replaces all of an editor's text. */
    async retype(editor, text) {
      await editor.focus();
      await page.keyboard.press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
    },
    async pick(item, path) {
      const choosing = page.waitForEvent("filechooser");
      await choose("Open", item);
      await (await choosing).setFiles(path);
    },
    saved: () => page.getByText("Saved", { exact: true }).waitFor(),
  };
}
