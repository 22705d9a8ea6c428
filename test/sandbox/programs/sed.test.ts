import { expect, test } from "vitest";
import { expectSame, ours } from "../compare.js";
import { type Dice, expectAllSame, randomTrials } from "./random-trials.js";

function command(dice: Dice, depth = 1): string {
  const address = () => dice.word("1 2 3 5 $ /a/ /b/ /^$/ /A/I \\,c, 2~2 0~3 /^b/M");
  const range = () => `${address()},${dice.pick(address, address, "+1", "+0", "~2", "~3")}`;
  const replacement = () =>
    dice.some(0, 3, () => dice.word("x & \\n \\& \\U \\L \\E \\u \\l \\t \\x41 \\/ Yz")).join("");
  const flags = () => dice.pick("", "", "g", "2", "2g", "p", "gI", "Mg", "w out");
  const substitution = () =>
    `s/${dice.word("a b* . ^ $ \\n [ab]\\+ a\\|ab \\b. ^.\\{2\\}")}/${replacement()}/${flags()}`;
  const action = dice.pick(
    substitution,
    substitution,
    () => dice.word("p d n N P D g G h H x = l z F y/abé/Bé\\n/ l5"),
    () => dice.word("p d n N P g G h H x q Q q3 bend tend Tend"),
    () =>
      dice.pick(
        "a one",
        "i\\\n  two\\\nlines",
        "c three\\tx",
        "a\\ four",
        "r other",
        "R other",
        "r absent",
        "w out",
        "W out",
      ),
    () => (depth > 0 ? `{\n${dice.some(1, 3, () => command(dice, 0)).join("\n")}\n}` : "p"),
  );
  const where = dice.pick("", address, /^[qQ]/.test(action) ? address : range, /^[qQ]/.test(action) ? "" : "0,/a/");
  return where + (where && dice.oneIn(5) ? "!" : "") + action;
}

test("scripts do what they do in GNU sed", () =>
  expectAllSame(
    randomTrials(150, (dice) => {
      // After a command that lengthens the pattern space, D could start the cycle again for ever.
      const commands = dice.some(1, 4, () => command(dice)).join("\n");
      const script = `${/G|g$|x$|s\/.*\\n/m.test(commands) ? commands.replace(/D$/gm, "d") : commands}\n:end`;
      const options = dice.some(0, 2, () => dice.word(script.includes("M") ? "-n -s" : "-n -s -z -i -i.bak"));
      const operands = dice.some(options.join().includes("-i") ? 1 : 0, 2, () => dice.word("one two one two absent"));
      // GNU sed breaks characters beyond ASCII at an empty match, and when it changes their case in the C locale.
      const lines = (most) => dice.lines(most, /b\*|\\[ULul]/.test(script) ? [..."aabbcA .-"] : undefined);
      return {
        run: ["sed", ...options, script, ...operands],
        stdin: lines(7),
        files: { one: lines(5), two: lines(4), other: lines(2) },
      };
    }),
  ));

test("groups hold what they hold in GNU sed", () =>
  expectAllSame(
    randomTrials(60, (dice) => {
      const group = () => `(${dice.pattern("extended", 0)})${dice.pick("", "", "?")}`;
      return {
        run: ["sed", "-E", `s/${group()}${group()}${dice.pick("", "", "\\1")}/<\\1|\\2>/${dice.pick("", "I")}`],
        stdin: dice.lines(20),
      };
    }),
  ));

test("any text is the same script, or the same error, as in GNU sed", () =>
  expectAllSame(
    randomTrials(100, (dice) => {
      const pieces = [
        "s/",
        "s/a/",
        "s/",
        "/",
        "/",
        "/",
        "a",
        "p",
        "g",
        "y",
        "1",
        "0",
        "$",
        ",",
        "!",
        "{",
        "}",
        ";",
        " ",
        "\\",
        "\n",
        "[",
        "]",
        "(",
        ")",
        "*",
        "^",
        "#",
        "i",
        "q",
        "&",
      ];
      return {
        run: ["sed", dice.word("-E -s"), dice.some(1, 7, () => dice.pick(...pieces)).join("")],
        stdin: "a/p\n(g*1\n",
      };
    }),
  ));

test.each([
  [["-n", "/rm/q2"], "rm\n"],
  [["0,/v=1/s/1/2/"], "v=1\nv=1\n"],
  [["s/\\xe2\\x80\\x94/-/"], "a—b\n"],
  [["s/a/b"], "a\n"],
  [["-e", "p", "-e", "k"], "a\n"],
  [[":a;N;$!ba;s/\\n/\\\\n/g"], "a\nb\nc\n"],
  [["-e", "1a\\", "-e", "text", "-e", "$a\\"], "a\nb"],
  [["-E", "s/(\\w+) (\\w+)/\\u\\2 \\U\\1\\E!/"], "élan vital\n"],
  [["/b/s//[&]/;s/[/]/|/;s|a\\|c|X|"], "a|c b/\n"],
  [["#n\np"], "a\n"],
  [["s/\\(a\\)/\\2/"], "a\n"],
])("sed %j", (args, stdin) => expectSame({ run: ["sed", ...args], stdin }, { stderr: true }));

test("editing in place replaces a link, unless it is told to follow it", () =>
  expectAllSame(
    [["-i"], ["-i", "--follow-symlinks"], ["-iold_*"]].map((options) => ({
      run: ["sed", ...options, "-f", "script", "link"],
      files: { file: "a\n", link: { link: "file" }, script: "s/a/b/\n" },
    })),
  ));

test.each(["e date", "s/a/date/e"])("sed %j is a named gap", async (script) => {
  expect((await ours({ run: ["sed", script] })).missing).toHaveLength(1);
});
