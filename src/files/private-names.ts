const PRIVATE =
  /^(\.env(rc|\..*)?|.*\.env|\.dev\.vars.*|\.(npmrc|netrc|pypirc|ssh|aws|gnupg)|\.(git-)?credentials(\.json)?|id_(rsa|dsa|ecdsa|ed25519)|.*\.(key|p12|pfx))$/i;
const TEMPLATE = /\.(example|sample|template)$/i;

/**
 * Whether a file or folder with this name usually holds credentials. Such files are never listed or copied for others.
 */
export function isPrivateName(name: string): boolean {
  return PRIVATE.test(name) && !TEMPLATE.test(name);
}
