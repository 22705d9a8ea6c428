import { SkillrigError } from "../base/errors.js";
import { own } from "../base/json.js";
import { TOKEN_VARIABLES } from "../base/wire.js";
import type { GatewaySettings } from "../config/gateway-settings.js";
import { HttpError } from "./errors.js";

/** Who made a request. */
export interface Identity {
  /** The name in the log: the variable that holds the token, or `local` if no token is set. */
  name: string;
  admin: boolean;
  /** `undefined` if the caller may use every skill, whatever its `required_scope`. */
  scopes: readonly string[] | undefined;
}

/** The tokens that a gateway accepts, each with the identity of its holder. */
export type Keyring = readonly (Identity & { token: string })[];

/** Collects the tokens that are set. Throws if two are equal, because their holders could not be told apart. */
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
    const first = keyring.find(({ token }) => token === key.token);
    if (first !== key)
      throw new SkillrigError(
        "INVALID_CONFIG",
        `${first?.name} and ${key.name} hold the same token.`,
        "Set each variable to a different token.",
      );
  }
  return keyring;
}

/** Compares in constant time: the duration depends only on the length of `given`. */
function equalsInConstantTime(given: string, token: string): boolean {
  let difference = given.length ^ token.length;
  for (let at = 0; at < given.length; at++) difference |= given.charCodeAt(at) ^ token.charCodeAt(at % token.length);
  return difference === 0;
}

const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const LOCAL: Identity = { name: "local", admin: false, scopes: undefined };

/**
 * Checks the Host and Origin headers if no token is set. Otherwise any web page that the user opens could call the
 * gateway, by its address or through DNS rebinding.
 */
function admitLocal(request: Request, { cors_origins }: GatewaySettings): Identity {
  const host = request.headers.get("host") ?? new URL(request.url).host;
  const origin = request.headers.get("origin");
  const hint = `Set ${TOKEN_VARIABLES.caller} to serve other hosts.`;
  if (!LOOPBACK_HOST.test(host))
    throw new HttpError(
      "FORBIDDEN",
      "No token is set, so the gateway accepts only requests with a loopback Host header.",
      hint,
    );
  if (origin !== null && origin !== `http://${host}` && !cors_origins.includes(origin)) {
    throw new HttpError(
      "FORBIDDEN",
      "No token is set, so the gateway rejects requests from web pages of other origins.",
      "Add the page's origin to gateway.cors_origins.",
    );
  }
  return LOCAL;
}

const tokenIn = (request: Request) => /^Bearer +(.+)$/i.exec(request.headers.get("authorization") ?? "")?.[1] ?? "";

/** Returns the holder of the token that a request carries, if that token is valid. */
export function holderOf(request: Request, keyring: Keyring): Identity | undefined {
  const given = tokenIn(request);
  // Every token is compared, so that the response time does not reveal which one matched.
  return keyring.filter(({ token }) => equalsInConstantTime(given, token))[0];
}

/** Returns the identity of a request's caller. Throws if the caller is not accepted. */
export function authenticate(request: Request, keyring: Keyring, settings: GatewaySettings): Identity {
  if (keyring.length === 0) return admitLocal(request, settings);
  const holder = holderOf(request, keyring);
  if (holder) return holder;
  const message = tokenIn(request) ? "The token is not valid for this gateway." : "This gateway needs a token.";
  throw new HttpError("UNAUTHENTICATED", message, "Send it as Authorization: Bearer <token>.", {
    "www-authenticate": "Bearer",
  });
}
