// The programs that tell which system and user this is. They give the same answers on every host, and warn of that.
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { USER, USER_ID } from "./gnu/facts.js";
import { expectOperands, fail, lack } from "./gnu/messages.js";

const HOST = "localhost";
const SYSTEM = { s: "Linux", n: HOST, r: "6.0.0", v: "#1", m: "wasm32", p: "unknown", i: "unknown", o: "GNU/Linux" };

const parseUname = defineOptions({
  options: {
    a: "-a --all",
    s: "-s --kernel-name",
    n: "-n --nodename",
    r: "-r --kernel-release",
    v: "-v --kernel-version",
    m: "-m --machine",
    p: "-p --processor",
    i: "-i --hardware-platform",
    o: "-o --operating-system",
  },
});
const parseId = defineOptions({
  options: { user: "-u --user", group: "-g --group", groups: "-G --groups", name: "-n --name", real: "-r --real" },
  lacking: "-a -z -Z --zero --context",
});
const parseHostname = defineOptions({
  options: { form: "-s -f --short --fqdn --long" },
  lacking:
    "-a -A -b -d -F -h -i -I -V -y --alias --all-fqdns --all-ip-addresses --boot --domain --file --ip-address --nis --yp",
  usageStatus: 255,
});
const parseWhoami = defineOptions({ options: {} });

function answer(context: Context, line: string): number {
  context.run.notes.fakeValue(context.name);
  context.print(`${line}\n`);
  return 0;
}

/** Prints facts about the system. */
export const uname: Program = (context) => {
  const { options, operands, given } = parseUname(context);
  expectOperands(context, operands, 0, 0);
  const keys: string[] = given.length > 0 ? given.map(({ key }) => key) : ["s"];
  const facts = Object.entries(SYSTEM).filter(([key, value]) => (options.a ? value !== "unknown" : keys.includes(key)));
  return answer(context, facts.map(([, value]) => value).join(" "));
};

/** Prints the user and the group. */
export const id: Program = (context) => {
  const { options, operands } = parseId(context);
  if (operands.some((name) => name !== USER)) lack("other users in id");
  const choices = [options.user, options.group, options.groups].filter(Boolean).length;
  if (choices > 1) fail('cannot print "only" of more than one choice');
  if (choices > 0) return answer(context, options.name ? USER : String(USER_ID));
  if (options.name || options.real) fail("cannot print only names or real IDs in default format");
  return answer(context, ["uid", "gid", "groups"].map((kind) => `${kind}=${USER_ID}(${USER})`).join(" "));
};

/** Prints the name of the machine. */
export const hostname: Program = (context) =>
  parseHostname(context).operands.length > 0 ? fail("you must be root to change the host name") : answer(context, HOST);

/** Prints the name of the user. */
export const whoami: Program = (context) => {
  expectOperands(context, parseWhoami(context).operands, 0, 0);
  return answer(context, USER);
};
