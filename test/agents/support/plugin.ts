import { hookMap } from "../../support/rig.js";

/** The files of a plugin in `skills/`. `hooks` maps each event to a command, a handler, or a list of them. */
export function pluginFiles(name, hooks, { matcher = undefined, files = {} } = {}) {
  const maps = Object.entries(hooks).map(([event, handlers]) => hookMap(handlers, { event, matcher }));
  const all = {
    ".claude-plugin/plugin.json": JSON.stringify({ name }),
    "hooks/hooks.json": JSON.stringify({ hooks: Object.assign({}, ...maps) }),
    ...files,
  };
  return Object.fromEntries(Object.entries(all).map(([path, content]) => [`skills/${name}/${path}`, content]));
}
