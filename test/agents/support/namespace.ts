import { fileURLToPath } from "node:url";

/** A host name with a private address. Both exist only in the tests' namespaces, on the loopback device. */
export const PRIVATE_HOST = { name: "gateway.test", address: "10.20.30.40" };

/** Wraps a command so that it runs in new network and mount namespaces, with only the loopback device. */
export function isolated(command) {
  const hosts = fileURLToPath(new URL("hosts", import.meta.url));
  const setup = `ip link set lo up && ip addr add ${PRIVATE_HOST.address}/32 dev lo && mount --bind "$0" /etc/hosts`;
  const asRoot = process.getuid() === 0 ? [] : ["--map-root-user"];
  return ["unshare", ...asRoot, "--net", "--mount", "sh", "-c", `${setup} && exec "$@"`, hosts, ...command];
}
