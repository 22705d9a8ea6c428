// A bundle is uploaded, and its folder is often committed, so no credential may be in it.
import { basename } from "pathe";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import { isPrivateName } from "../../src/files/private-names.js";
import { looksSecret } from "../../src/hooks/secret-looking.js";
import type { Snapshot } from "../../src/runtime/snapshot.js";

const LOCAL_FILE =
  /(^|\/)(\.?(credentials|secrets?)(\.(json|ya?ml|toml|txt))?|\.claude\/settings[^/]*\.json|\.agh\/config\.toml|skillrig\.toml)$/i;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----\s+[A-Za-z0-9+/]{60}/;
const PLACEHOLDER = /^\$\{?[A-Z_]\w*|\{\{|^<|your|example|placeholder|xxx/;
const CREDENTIAL =
  /\bBearer [\w.~+/-]{16}|\b(?:sk-|gh[pousr]_|github_pat_|xox[bp]-)[\w-]{16}|[?&](?:token|key|api_key)=[\w-]{16}/i;

const holdsToken = (text: string, tokens: readonly string[]) =>
  tokens.some((token) => token.length >= 16 && text.includes(token));

/** Why a file must stay out of the bundle, if it must. `tokens` are the gateway's own. */
export function whyPrivate(path: string, bytes: Uint8Array, tokens: readonly string[]): string | undefined {
  if (isPrivateName(basename(path)) || LOCAL_FILE.test(path))
    return "files of this name hold secrets or local settings";
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  if (PRIVATE_KEY.test(text)) return "it holds a private key";
  return holdsToken(text, tokens) ? "it holds one of the gateway's tokens" : undefined;
}

function credentialsIn(values: Readonly<Record<string, string>>, tokens: readonly string[]): string[] {
  const isOne = (name: string, value: string) =>
    (value.length >= 8 && !PLACEHOLDER.test(value) && looksSecret(name)) ||
    CREDENTIAL.test(value) ||
    holdsToken(value, tokens);
  return Object.keys(values).filter((name) =>
    isOne(name, values[name]?.replace(/^(Bearer|Basic|token)\s*/i, "") ?? ""),
  );
}

/** The credentials that are written out in declarations. `snapshot` was loaded with no variables to fill in. */
export function declaredSecrets({ hooks, skills }: Snapshot, tokens: readonly string[]): Diagnostic[] {
  const hint =
    "Remove it. At the edge, a secret reaches an HTTP hook's header as $NAME, or an extension's hook as {{env:NAME}}.";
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
    ...hooks.all.flatMap(({ env, handler, origin }) =>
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
    ...skills.skills.flatMap(({ mcpServers, path }) =>
      mcpServers.flatMap(({ env, headers }) => found({ ...env, ...headers }, path)),
    ),
  ];
}
