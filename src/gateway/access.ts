import { SkillrigError } from "../base/errors.js";
import { own } from "../base/json.js";
import { TOKEN_VARIABLES } from "../base/wire.js";
import type { GatewaySettings } from "../config/gateway-settings.js";
import { Refusal } from "./errors.js";

/** Who made a request. */
export interface Identity {
  /** For the log: the variable that holds the token, or `local` where none is set. */
  name: string;
  admin: boolean;
  /** `undefined` where `required_scope` restricts nothing. */
  scopes: readonly string[] | undefined;
}

/** The tokens that a gateway takes, each with who holds it. */
export type Keyring = readonly (Identity & { token: string })[];

/** Collects the tokens that are set. Two that are the same could not be told apart, so that throws. */
export function keyringOf(env: Readonly<Record<string, string | undefined>>, { tokens }: GatewaySettings): Keyring {
  const identities: Identity[] = [
    { name: TOKEN_VARIABLES.admin, admin: true, scopes: undefined },
    { name: TOKEN_VARIABLES.caller, admin: false, scopes: [] },
    ...tokens.map(({ env: name, scopes }) => ({ name, admin: false, scopes })),
  ];
  const keyring = identities
    .map((identity) => ({ ...identity, token: own(env, identity.name)?.trim() ?? "" }))
    .filter(({ token }) => token);
  for (const key of keyring) {
    const twin = keyring.find(({ token }) => token === key.token);
    if (twin !== key)
      throw new SkillrigError(
        "INVALID_CONFIG",
        `${twin?.name} and ${key.name} hold the same token.`,
        "Give each its own.",
      );
  }
  return keyring;
}

/** Takes a time that depends on the length of `given` alone. */
function isSame(given: string, token: string): boolean {
  let difference = given.length ^ token.length;
  for (let at = 0; at < given.length; at++) difference |= given.charCodeAt(at) ^ token.charCodeAt(at % token.length);
  return difference === 0;
}

const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const LOCAL: Identity = { name: "local", admin: false, scopes: undefined };

/** With no token, any page that the user opens could call us, by our address or by a name that it points at us. */
function admitLocal(request: Request, { cors_origins }: GatewaySettings): Identity {
  const host = request.headers.get("host") ?? new URL(request.url).host;
  const origin = request.headers.get("origin");
  const hint = `Set ${TOKEN_VARIABLES.caller} to serve others.`;
  if (!LOOPBACK_HOST.test(host))
    throw new Refusal("FORBIDDEN", "With no token set, only a loopback Host is served.", hint);
  if (origin !== null && origin !== `http://${host}` && !cors_origins.includes(origin)) {
    throw new Refusal(
      "FORBIDDEN",
      "With no token set, no other site's page is served.",
      "List its origin in gateway.cors_origins.",
    );
  }
  return LOCAL;
}

/** Finds who made a request, or throws. */
export function identify(request: Request, keyring: Keyring, settings: GatewaySettings): Identity {
  if (keyring.length === 0) return admitLocal(request, settings);
  const given = /^Bearer +(.+)$/i.exec(request.headers.get("authorization") ?? "")?.[1] ?? "";
  // Every token is compared, so the time does not tell which one fitted.
  const [holder] = keyring.filter(({ token }) => isSame(given, token));
  if (holder) return holder;
  const message = given ? "That token is not known here." : "This gateway needs a token.";
  throw new Refusal("UNAUTHENTICATED", message, "Send it as Authorization: Bearer <token>.", {
    "www-authenticate": "Bearer",
  });
}
