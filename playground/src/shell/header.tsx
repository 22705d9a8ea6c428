import examples from "virtual:examples";
import { useState } from "preact/hooks";
import { readWork } from "../../../src/work/format.js";
import { Badge, Callout, count, Field, IconButton } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { Dialog } from "../parts/dialog.js";
import { Icon, type IconName } from "../parts/icon.js";
import { Menu, MenuItem } from "../parts/menu.js";
import { hasServedFolder, openServedFolder } from "../work/start.js";
import logo from "./logo.svg";
import { adopt, loadIntake, open, type Picker, pickFiles } from "./opening.js";
import { isDark, toggleTheme } from "./theme.js";

/** Chat and mail programs start to cut links at about this length. */
const LONG_LINK = 8000;

function ExamplesMenu() {
  const store = useStore();
  return (
    <Menu label="Examples">
      {examples.map(({ id, title, summary, tags, work }) => (
        <MenuItem key={id} onChoose={() => store.replace(readWork(work), `Opened the example ${title}.`)}>
          <span class="menu-text">
            <span class="menu-title">
              {title}
              {tags.map((tag, at) => (
                <Badge key={tag} tone={at === 0 ? "accent" : "plain"}>
                  {tag}
                </Badge>
              ))}
            </span>
            <span class="hint">{summary}</span>
          </span>
        </MenuItem>
      ))}
    </Menu>
  );
}

function Choice({ icon, title, hint, onChoose }: { icon: IconName; title: string; hint: string; onChoose(): void }) {
  return (
    <MenuItem onChoose={onChoose}>
      <Icon name={icon} />
      <span class="menu-text">
        <span class="menu-title">{title}</span>
        <span class="hint">{hint}</span>
      </span>
    </MenuItem>
  );
}

function OpenMenu() {
  const store = useStore();
  const [isPasting, setPasting] = useState(false);
  const pick = (kind: Picker) => () => pickFiles(kind, (files) => open(store, ({ fromFiles }) => fromFiles(files)));
  return (
    <>
      <Menu label="Open">
        <Choice
          icon="folder"
          title="Folder…"
          hint="A skill, a plugin or a workspace. Or drop it on the page."
          onChoose={pick({ webkitdirectory: true })}
        />
        <Choice
          icon="box"
          title="Zip or SKILL.md…"
          hint="It is read in your browser, and not uploaded."
          onChoose={pick({ accept: ".zip,.skill,.plugin,.md" })}
        />
        <Choice
          icon="paste"
          title="Paste a SKILL.md…"
          hint="Start from one file's text."
          onChoose={() => setPasting(true)}
        />
        {hasServedFolder && (
          <Choice
            icon="upload"
            title="Read the folder again"
            hint="Load the --dir folder from disk again."
            onChoose={() => openServedFolder(store)}
          />
        )}
        {store.state.earlier.length > 0 && <hr />}
        {store.state.earlier.map((work) => (
          <Choice
            key={work}
            icon="undo"
            title={`Restore ${work.name}`}
            hint={`Work that was replaced, with ${count(work.files.size, "file")}.`}
            onChoose={() => store.restore(work)}
          />
        ))}
      </Menu>
      {isPasting && (
        <Dialog
          title="Paste a SKILL.md"
          action="Open"
          onClose={() => setPasting(false)}
          onSubmit={async (form) => adopt(store, (await loadIntake()).fromText(String(form.get("text"))))}
        >
          <Field label="File contents">
            {(id) => (
              <textarea
                id={id}
                name="text"
                class="mono"
                rows={12}
                spellcheck={false}
                placeholder={"---\nname: my-skill\ndescription: …\n---"}
              />
            )}
          </Field>
        </Dialog>
      )}
    </>
  );
}

function Share() {
  const store = useStore();
  const [link, setLink] = useState<string>();
  const [copied, setCopied] = useState<boolean>();
  const share = async () => {
    try {
      const fragment = (await import("../work/share-link.js")).writeLink(store.state.work);
      setCopied(undefined);
      setLink(location.href.replace(/#.*/s, "") + fragment);
    } catch (error) {
      store.fail("No link was created.", error);
    }
  };
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(link ?? "");
      setCopied(true);
    } catch {
      setCopied(false);
    }
    return false;
  };
  return (
    <>
      <button type="button" class="button" onClick={share}>
        <Icon name="link" />
        <span class="wide">Share</span>
      </button>
      {link && (
        <Dialog
          title="Share a link"
          action={copied ? "Copied" : "Copy link"}
          dismiss="Close"
          onSubmit={copy}
          onClose={() => setLink(undefined)}
        >
          <p>
            The link itself holds {count(store.state.work.files.size, "file")} and what you typed, so whoever has it can
            read them. Nothing is uploaded.
          </p>
          <Field label="Link" hint={count(link.length, "character")}>
            {(id) => (
              <input
                id={id}
                class="mono"
                readOnly
                value={link}
                onFocus={(event) => event.currentTarget.setSelectionRange(0, link.length, "backward")}
              />
            )}
          </Field>
          {link.length > LONG_LINK && (
            <p class="hint">Some chat and mail programs cut a link this long. Send a zip instead.</p>
          )}
          {copied === false && (
            <Callout severity="warning">The browser blocked the clipboard. Select the link, and copy it.</Callout>
          )}
        </Dialog>
      )}
    </>
  );
}

/** The top bar, with the controls to open, share and download work. */
export function Header() {
  const store = useStore();
  const [dark, setDark] = useState(isDark);
  const download = async () => {
    const { work } = store.state;
    try {
      const href = URL.createObjectURL((await loadIntake()).toZip(work));
      Object.assign(document.createElement("a"), { href, download: `${work.name}.zip` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      store.fail("No zip was created.", error);
    }
  };
  const switchTheme = () => {
    toggleTheme();
    setDark(isDark());
  };
  return (
    <header class="top">
      <h1>
        <img src={logo} alt="" width={24} height={24} />
        <span class="brand">
          skillrig <span class="subtitle wide">playground</span>
        </span>
      </h1>
      <ExamplesMenu />
      <OpenMenu />
      <span class="spacer" />
      <span class="privacy">
        <Icon name="lock" />
        Runs in your browser. Nothing is sent.
      </span>
      <Share />
      <button type="button" class="button" onClick={download}>
        <Icon name="download" />
        <span class="wide">Download zip</span>
      </button>
      <IconButton
        icon={dark ? "sun" : "moon"}
        label={`Use the ${dark ? "light" : "dark"} theme`}
        onClick={switchTheme}
      />
    </header>
  );
}
