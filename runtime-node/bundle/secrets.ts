// A bundle is uploaded, and its folder is often committed, so no credential may be in it.
import { basename } from "pathe";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import { isPrivateName } from "../../src/files/private-names.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import { looksSecret } from "../../src/hooks/secret-looking.js";
import type { Skill } from "../../src/skills/skill.js";

const LOCAL_FILE =
  /(^|\/)(\.?(credentials|secrets?)(\.(json|ya?ml|toml|txt))?|\.claude\/settings[^/]*\.json|\.agh\/config\.toml|skillrig\.toml)$/i;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----\s+[A-Za-z0-9+/]{60}/;
const PLACEHOLDER = /^\$\{?[A-Z_]\w*|\{\{|^<|your|example|placeholder|xxx/;
const CREDENTIAL =
  /\bBearer [\w.~+/-]{16}|\b(?:sk-|gh[pousr]_|github_pat_|xox[bp]-)[\w-]{16}|[?&](?:token|key|api_key)=[\w-]{16}/i;

const holdsToken = (text: string, tokens: readonly string[]) =>
  tokens.some((token) => token.length >= 16 && text.includes(token));

/** Returns the reason to leave a file out of the bundle, if there is one. `tokens` are the gateway's tokens. */
export function whyPrivate(path: string, bytes: Uint8Array, tokens: readonly string[]): string | undefined {
  if (isPrivateName(basename(path)) || LOCAL_FILE.test(path))
    return "files with this name usually hold secrets or local settings";
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  if (PRIVATE_KEY.test(text)) return "it holds a private key";
  return holdsToken(text, tokens) ? "it holds one of the gateway's tokens" : undefined;
}

function credentialsIn(values: Readonly<Record<string, string>>, tokens: readonly string[]): string[] {
  const isCredential = (name: string, value: string) =>
    (value.length >= 8 && !PLACEHOLDER.test(value) && looksSecret(name)) ||
    CREDENTIAL.test(value) ||
    holdsToken(value, tokens);
  return Object.keys(values).filter((name) =>
    isCredential(name, values[name]?.replace(/^(Bearer|Basic|token)\s*/i, "") ?? ""),
  );
}

/**
 * Reports credentials that are written literally in declarations. The hooks must have been loaded with no variables
 * set.
 */
export function declaredSecrets(
  hooks: readonly HookDeclaration[],
  skills: readonly Skill[],
  tokens: readonly string[],
): Diagnostic[] {
  const hint =
    "Remove it. At the edge, refer to a secret as $NAME in an HTTP hook's header, or as {{env:NAME}} in an extension's hook.";
  const found = (values: Readonly<Record<string, string>>, path: string, line?: number) =>
    credentialsIn(values, tokens).map(
      (name): Diagnostic => ({
        severity: "error",
        code: "bundle",
        message: `${name} looks like a secret, or holds one, and would be bundled.`,
        path,
        line,
        hint,
      }),
    );
  return [
    ...hooks.flatMap(({ env, handler, origin }) =>
      found(
        {
          ...env,
          ...(handler.kind === "http" && { ...handler.headers, "Its URL": handler.url }),
          ...(handler.kind === "process" && { "Its command": Object.values(handler.program).join(" ") }),
        },
        origin.path,
        origin.line,
      ),
    ),
    ...skills.flatMap(({ mcpServers, path }) =>
      mcpServers.flatMap(({ env, headers }) => found({ ...env, ...headers }, path)),
    ),
  ];
}
