import { lookup } from "node:dns/promises";
import { BlockList, isIP } from "node:net";

/** Private, shared and link-local networks. Loopback is not among them. */
const PRIVATE_NETWORKS = [
  "10.0.0.0/8",
  "100.64.0.0/10",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.168.0.0/16",
  "fc00::/7",
  "fe80::/10",
];

const familyOf = (address: string) => (isIP(address) === 6 ? "ipv6" : "ipv4");

/** Whether a URL's host has a private address. Returns `undefined` if its name does not resolve. */
export async function isPrivateHost(hostname: string): Promise<boolean | undefined> {
  const networks = new BlockList();
  for (const network of PRIVATE_NETWORKS) {
    const [address = "", bits] = network.split("/");
    networks.addSubnet(address, Number(bits), familyOf(address));
  }
  const found = await lookup(hostname.replace(/^\[|\]$/g, ""), { all: true }).catch(() => undefined);
  return found?.some(({ address }) => networks.check(address, familyOf(address)));
}
