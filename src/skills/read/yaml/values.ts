import { type KeyPath, repeatedKeyMessage, valueAt } from "../../../files/document.js";
import { type Leniency, YamlFault } from "../../../files/yaml-value.js";
import { fieldNamed, keepsText } from "../field-table.js";

/** The text fields that get a warning if other YAML parsers would read them as a number or a boolean. */
export const MISREAD_AS_NUMBERS = ["name", "description", "version"];

const TO_AGH_HOOKS = ["metadata", "agh", "hooks"];

function isInHooks(keys: KeyPath): boolean {
  return fieldNamed(String(keys[0]))?.kind === "hooks" || TO_AGH_HOOKS.every((key, at) => key === keys[at]);
}

function holdsHooks(keys: KeyPath, value: unknown): boolean {
  const isAbove = keys.every((key, at) => key === TO_AGH_HOOKS[at]);
  return isInHooks(keys) || (isAbove && valueAt(value, TO_AGH_HOOKS.slice(keys.length)) !== undefined);
}

function isTextAt(keys: KeyPath): boolean {
  if (isInHooks(keys))
    return (
      !keys.includes("input") && (keys.at(-1) === "command" || ["args", "env", "headers"].includes(String(keys.at(-2))))
    );
  if (keys[0] !== "metadata") return keepsText(String(keys[0]));
  return keys.length === 2 ? keys[1] === "version" : keys[1] === "agh" && keys[2] === "mcp_servers";
}

/**
 * The rules for scalars and repeated keys in frontmatter. A hook's values keep their YAML types, except that its
 * command, args, env and headers are always strings.
 */
export function frontmatterValues(
  repaired: (line: number, message: string, hint: string, isValid?: boolean) => void,
): Leniency {
  return {
    scalar({ value, source, type }, keys, line) {
      if (value === null) return null;
      if (typeof value !== "string") {
        const isJson = typeof value === "boolean" || Number.isFinite(value);
        if (keys.length === 1 && MISREAD_AS_NUMBERS.includes(String(keys[0]))) {
          repaired(
            line,
            `"${String(keys[0])}" was read as the text "${source}".`,
            "Put it in quotes: YAML does not read it as a string.",
            true,
          );
        }
        return isJson && !isTextAt(keys) ? value : (source ?? String(value));
      }
      const inner = type === "PLAIN" ? /^(?:[“„]([^“”]*)[”“]|‘([^‘]*)’)$/.exec(value) : null;
      if (!inner || (isInHooks(keys) && keys.at(-1) === "command")) return value;
      repaired(line, "Curly quotes were read as plain ones.", 'Type " instead.', true);
      return inner[1] ?? inner[2];
    },
    repeated(keys, line, earlier, later) {
      const key = String(keys.at(-1));
      if ((holdsHooks(keys, earlier) || holdsHooks(keys, later)) && JSON.stringify(earlier) !== JSON.stringify(later)) {
        const message = `"${key}" is given twice, so it is not clear which hooks are meant.`;
        throw new YamlFault(line, message, "Join the two, or remove one.");
      }
      repaired(line, repeatedKeyMessage(key), "Keep one.");
    },
  };
}
