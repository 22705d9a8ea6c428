import fc from "fast-check";
import { expect, test } from "vitest";
import { expectSame, ours } from "../compare.js";

const LIST = "find . -mindepth 1 -printf '%p %y %m %l\\n' | sort";
/** Runs a script in a new temporary folder, where the sandbox may make links. */
const inTemp = (script) => `d=$(mktemp -d); trap 'rm -rf "$d"' EXIT; cd "$d"; exec 2>/dev/null; ${script}`;
/** Runs each command on a fresh copy of some files, and lists them afterwards. */
const each = (setup, commands) => {
  const steps = commands.map((command, at) => `cp -a base ${at}; cd ${at}; ${command}; echo "${at}: $?"; cd ..`);
  return inTemp(`mkdir base; cd base; ${setup}; cd ..; ${steps.join("\n")}; ${LIST}`);
};
const sample = (numRuns, ...parts) =>
  fc
    .sample(fc.tuple(...parts.map((choices) => fc.constantFrom(...choices.split("|")))), { seed: 3, numRuns })
    .map((words) => words.join(" "));
const FILES = "echo 1 > a; echo 2 > b; chmod 750 a; mkdir -p d/e; echo 3 > d/f; ln -s d l; ln -s a m; ln -s none n";

test("chmod and mkdir -m read modes as GNU's do", async () => {
  const modes = "644|0|4755|+x|-w|u+x,go-r|a=rX|g=u|o+t|u+s|=r|ug+rw-x|=|8|u+q|go=|+111|-x,+r";
  const chmods = sample(20, "chmod", "||-R|-v|-c", modes, "a|b|d|m|none|a b");
  await expectSame({ run: each(FILES, [...chmods, ...sample(4, "mkdir -p -m", "700|u=rx,go=|go-w|x", "x|x/y")]) });
});

test("ln and cp make the links that GNU's make", async () => {
  const links = sample(16, "ln", "|-s|-s|-sf|-sfn|-sr|-sv|-f|-sT", "a|d|d/f|none", "|b|d|l|n|x|d/e/x|a");
  const copies = sample(10, "cp", "-r|-a|-P|-p|-rL|", "a|d|l|m|n", "x|b|d/e/../../y");
  await expectSame({ run: each(FILES, [...links, ...copies]) });
});

test("new files follow the umask, and keep their mode when they move to the host", async () => {
  const script = `t=$(mktemp); mv "$t" moved; umask 027; touch a; echo > b; mkdir d; cp b c; chmod u+x c; ${LIST}; [ -x a ]; echo $?`;
  await expectSame({ run: script });
});

test.each([
  ["on the host", (script) => script],
  ["in a temporary folder", inTemp],
])("times can be set, compared and sorted by %s", async (_where, wrap) => {
  const script = `touch -d '2 days ago' old; touch -t 202001021530.07 older; touch -r older same; touch new; cp -p older kept
    touch -d '90 minutes ago' recent; ls -t; date -r older -Is; stat -c '%Y %y' kept
    for t in '-mtime +1' '-mtime 2' '-mtime -1' '-mmin +89' '-mmin -91' '-newer old'; do find . -type f $t | sort | xargs; done
    touch older; find . -name older -mmin -1 -print -quit`;
  await expectSame({ run: wrap(script) });
});

test("a name may have a backslash where the host is not Windows", async () => {
  await expectSame({ run: "touch 'a\\b' '..\\c'; ls -A; md5sum a*" });
});

test("a link on the host is a named gap, and the file that it would replace stays", async () => {
  expect(await ours({ run: ["ln", "-sf", "a", "b"], files: { b: "kept" } })).toMatchObject({
    missing: ["making links outside the sandbox's own folders"],
    files: { b: "kept" },
  });
});
