import { expect, test } from "vitest";
import { expectSame, ours } from "../compare.js";
import { expectAllSame, randomTrials } from "./random-trials.js";

test.each([
  ["-G", "basic"],
  ["-E", "extended"],
  ["-P", "perl"],
] as const)("grep %s finds the matches that GNU grep finds", (option, syntax) =>
  expectAllSame(
    randomTrials(60, (dice) => {
      const mode = dice.word("-n -nob -nob -nio -nw -nx -ni");
      // GNU grep -w is erratic on an empty match, and PCRE2 10.42 fails to match \S, \D and \W beyond ASCII.
      const pattern = mode === "-nw" ? dice.pattern(syntax, 1).replace(/^|\|/g, "$&.") : dice.pattern(syntax);
      const isAscii = syntax === "perl" && /\\[SDW]/.test(pattern);
      return {
        run: ["grep", option, mode, "-e", pattern],
        stdin: dice.lines(20, isAscii ? [..."aabbcA 1_-."] : undefined),
      };
    }),
  ),
);

test("any text is the same pattern, or the same error, as in GNU grep", () =>
  expectAllSame(
    randomTrials(100, (dice) => {
      const text = (most) =>
        dice.some(1, most, () => dice.word("a a b ( ) [ ] { } | ? * + \\ \\ ^ $ 1 , - . : \\( \\) \\{ \\}")).join("");
      return {
        run: ["grep", dice.word("-G -E -F"), "-n", "-e", text(6)],
        stdin: dice.some(40, 40, () => text(3)).join("\n"),
      };
    }),
  ));

test("options combine as in GNU grep", () =>
  expectAllSame(
    randomTrials(120, (dice) => {
      const options =
        "-i -v -w -x -c -l -L -o -q -s -b -n -H -h -Z -z -a -I -m1 -m2 -m0 -A1 -B2 -C1 -1 -A0 -F -r --label=in --no-group-separator --include=o* --exclude=two -fpatterns -eb";
      const content = () => dice.lines(12, ["a", "b", "c", " ", "A", dice.oneIn(6) ? "\0" : "é"]);
      const chosen = dice.some(0, 4, () => dice.word(options));
      const stdin = Buffer.from(content(), /-[ABC1]/.test(chosen.join()) ? "utf8" : dice.pick("utf8", "latin1"));
      const pattern = dice.pick("a", "ab", "a*", "", "^a", "c$", "a\nb", "b.");
      return {
        run: ["grep", ...chosen, "-e", pattern, ...dice.some(1, 3, () => dice.word("one two - absent d"))],
        stdin,
        files: { one: content(), two: content(), "d/.one": content(), patterns: dice.pick("", "cc\n", "bb\n\n") },
      };
    }),
  ));

const TREE = { ".env": "KEY=1_\n", "s/t/a.js": "x\n", "s/link": { link: "../.env" } };

test.each([
  "-r KEY",
  "-r KEY .",
  "-r x s/",
  "-r x s//",
  "-r x s/t/a.js",
  "-R KEY s",
  "-r KEY s/link",
  "-r --exclude-dir=t x",
  "-r --exclude-dir=t/ x s/t",
  "-r --include=*.js --exclude=a.* x",
  "-r --exclude=*.py --include=*.ts x",
  "-d skip x s",
  "x s",
  "-q KEY absent .env",
  "-E -F x .env",
  "-io [A-z]* .env",
  "-A x x .env",
  "-P ( .env",
  "[:space:] .env",
  "-E *K|(?i)x .env",
  "-oP KEY=\\K\\d .env",
  "-oP (?<n>.)(?!\\k<n>) .env",
])("grep %s", (line) => expectSame({ run: ["grep", ...line.split(" ")], files: TREE }, { stderr: true }));

test("egrep and fgrep choose the syntax", () =>
  expectAllSame(["egrep", "fgrep"].map((name) => ({ run: [name, "a|b"], stdin: "a\na|b\n" }))));

test("a pattern for bytes matches them under LC_ALL=C", () =>
  expectSame({ run: ["grep", "-cP", "[\\x80-\\xFF]"], stdin: "a—b\nc\n", env: { LC_ALL: "C" } }));

test("padding does not hide a line", async () => {
  const stdin = `${"\n".repeat(300_000)}${"a".repeat(1_000_000)} rm -rf\n`;
  expect(await ours({ run: ["grep", "-cE", "(a|aa)*.*\\<rm .*f$"], stdin })).toMatchObject({
    status: 0,
    stdout: "1\n",
  });
});

test("a pattern in Perl's syntax without -P gets GNU's meaning and a warning", async () => {
  const { stdout, warnings } = await ours({ run: ["grep", "-E", "\\d"], stdin: "1\nd\n" });
  expect(stdout).toBe("d\n");
  expect(warnings).toEqual([expect.stringContaining("\\d")]);
});

test.each([
  ["--color=always", "a"],
  ["-T", "a"],
  ["-P", "(a(?1))"],
  ["-P", "a(*SKIP)"],
])("grep %s %s is a named gap", async (...args) => {
  expect((await ours({ run: ["grep", ...args] })).missing).toHaveLength(1);
});
