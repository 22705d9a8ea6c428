import { beforeAll, expect, test } from "vitest";
import { expectSame, ours, real } from "../compare.js";
import { type Dice, expectAllSame, randomTrials } from "./random-trials.js";

beforeAll(async () => {
  await real({ run: ["gawk", "--version"] }).catch((cause) => {
    throw new Error("These tests compare with gawk. Install it: apt-get install gawk", { cause });
  });
});

const FIELDS = ["a", "b", "ab", "1", "2", "10", "0", "-3", "1.5", "1e2", "é", "A", " ", " ", " ", " ", "\t", ",", ":"];

/** Writes a program that ends, and in which each statement has at most one effect. */
function programOf(dice: Dice): string {
  const regex = () => `/${dice.word("a b+ ^a [0-9]+ [[:alpha:]] a|ab . x* \\. (a)(b)? ^$ [,:] \\y1")}/`;
  const text = () => dice.pick('""', '"a"', '"ab"', '"0"', '"10"', '"1.0"', '" 2 "', '"é1"', '"3x"', '"B"');
  const place = () => dice.word("x y z $1 $2 $3 $0 t[1] t[$1] t[x,y]");
  const conversion = () =>
    `%${dice.pick("", "", "-", "0", "+", " ")}${dice.pick("", "5")}${dice.pick("", "", ".2")}${dice.word("d s s f g e x o i")}`;
  const value = (depth = 2): string => {
    const inner = () => value(depth - 1);
    if (depth === 0)
      return dice.pick(place, place, text, () => dice.word("0 1 2 3 10 0.1 2.5 1e6 123456789 NF NR $NF u"));
    return dice.pick(
      inner,
      () => `${inner()} ${dice.word("+ - * + &&")} ${inner()}`,
      () => `(${inner()} ${dice.word("< <= == != >= > ||")} (${inner()}))`,
      () => `(${inner()}) (${inner()})`,
      () => `(${inner()}) ${dice.word("/ % ^")} ${dice.word("2 3 1")}`,
      () => `(${dice.word("! - +")}(${inner()}))`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `(${inner()} ${dice.word("~ !~")} ${dice.pick(regex, text)})`,
      () => `((${inner()}) in t)`,
      () => `${dice.word("length int tolower toupper f")}(${inner()})`,
      () => `substr(${inner()}, ${dice.word("0 1 2 -1 2.5")}${dice.pick("", ", 2", ", 0", ", 1.5")})`,
      () => `index(${inner()}, ${dice.word('"a" "é" "1"')})`,
      () => `sprintf("${conversion()}", ${inner()})`,
      // Given a number, gawk 5.2.1's gensub returns freed memory.
      () => `gensub(${regex()}, "${dice.word("<&> \\\\1 -")}", ${dice.word('"g" 1 2')}, "<" (${inner()}))`,
    );
  };
  const statement = (depth = 1): string =>
    dice.pick(
      () => `print ${dice.some(1, 3, () => `(${value()})`).join(", ")}`,
      () => `printf "${conversion()}|\\n", (${value()})`,
      () => `${place()} ${dice.word("= = += *=")} ${value()}`,
      () => `${place()}${dice.word("++ --")}`,
      () =>
        `print ${dice.word("sub gsub")}(${regex()}, "${dice.word("X [&] \\\\& \\\\\\\\&")}", ${dice.word("x $0 $2")}); print`,
      () =>
        `print split(${value(0)}, p, ${dice.pick(regex, '" "', '","', '""', '"[,:]"')}); for (k in p) print k, p[k], (p[k] < 2)`,
      () => `print match(${value(0)}, ${regex()}, m); print RSTART, RLENGTH, m[0], m[1], m[1, "start"]`,
      () =>
        `${dice.pick("NF = 2", "NF++", "$5 = 1", "$1 = $1", 'OFS = "-"', 'CONVFMT = "%.2f"', 'OFMT = "%.1f"', "IGNORECASE = 1")}; print`,
      () =>
        dice.pick(
          "print (getline), NR, NF",
          "print (getline x), NR",
          'print (getline y < "other")',
          'print $1 > "out"',
          "delete t",
        ),
      () =>
        depth > 0 ? `if (${value()}) { ${statement(0)} } else ${dice.pick(() => statement(0), "exit 3")}` : "print",
      () =>
        depth > 0
          ? `for (i = 0; i < 3; i++) { if (${value(1)}) ${dice.word("break continue")}; ${statement(0)} }`
          : "print",
    );
  const rule = () =>
    `${dice.pick(
      "",
      "",
      regex,
      () => `(${value(1)})`,
      () => `${regex()}, ${regex()}`,
    )} { ${dice.some(1, 3, () => statement()).join("\n")} }`;
  const setting = dice.pick(
    "",
    "",
    "",
    'FS = ","',
    'FS = "[,: ]+"',
    'RS = ""',
    'RS = "[,\\n]+"',
    'FS = ""',
    'FPAT = "[a-z]+"',
    'FS = "\\t"',
  );
  const last = "END { print NR, x, y, z; for (k in t) print k, t[k] }";
  return [`function f(a, b) { b = a a; return b }\nBEGIN { ${setting} }`, ...dice.some(1, 3, rule), last].join("\n");
}

test("programs do what they do in gawk", () =>
  expectAllSame(
    randomTrials(150, (dice) => ({
      run: ["gawk", programOf(dice)],
      stdin: dice.lines(6, FIELDS),
      files: { other: "1\nb\n" },
    })),
  ));

test("operators bind as in gawk, and what it cannot parse is refused", () =>
  expectAllSame(
    randomTrials(80, (dice) => {
      const operand = () =>
        dice.pick("", "", "", "-", "!", "$", "++") + dice.word("x y 2 3 $1 t[1] (x) (1-3) length() x++");
      const rest = dice.some(
        1,
        3,
        () => ` ${dice.pick("", () => dice.word("+ - * ^ < == ~ && || = += ?1:"))} ${operand()}`,
      );
      return { run: ["gawk", `{ x = 1; y = 2; r = ${operand()}${rest.join("")}; print r }`], stdin: "2 3 1\n" };
    }),
  ));

test("regular expressions match as in gawk", () =>
  expectAllSame(
    randomTrials(40, (dice) => {
      const pattern = dice.pattern("extended").replaceAll("\\b", "\\y");
      // gawk counts the position of an empty match in bytes.
      return {
        run: ["gawk", `{ match($0, /${pattern}/); print RLENGTH, RLENGTH ? RSTART : 0 }`],
        stdin: dice.lines(20),
      };
    }),
  ));

test("for-in goes through keys in gawk's order", () =>
  expectAllSame(
    randomTrials(30, (dice) => {
      const kinds = dice.some(1, 2, () =>
        dice.pick(["", 50], ["", 1e6], ["", 2e9], ["-", 500], ["key", 5000], ["é", 50]),
      );
      const key = ([prefix, limit]) => prefix + dice.below(limit);
      return {
        run: ["gawk", "{ n[$0] } END { for (k in n) print k }"],
        stdin: dice.some(1, dice.pick(9, 60, 600), () => key(dice.pick(...kinds))).join("\n"),
      };
    }),
  ));

test.each([
  "/test/ { n++ } END { if (n == 0) exit 2 }",
  'BEGIN { s = "n"; print s (1 + 1); if ("0") print "true"; print ("1.10" == "1.1") }',
  'BEGIN { print "why" > "/dev/stderr"; print "a\\.b" ~ /\\d/ }',
  '{ gsub(/x/, "", $3); print NF, $0 }',
  'BEGIN { RS = "" } { print NF "[" RT "]" }',
  "function fill(list, n) { if (n) { list[n] = n; fill(list, n - 1) } } BEGIN { fill(all, 20000); print length(all) }",
  'BEGIN { a[1][2] = 3; a[1]["x"] = 4; for (k in a[1]) print k, a[1][k]; print isarray(a[1]), typeof(a[2]), typeof($1) }',
  '{ all[NR] = $2 } END { n = asort(all, sorted); for (i = 1; i <= n; i++) print sorted[i]; asorti(all, keys, "@ind_num_desc"); print keys[1] }',
  '{ n[$1] = $2 } END { PROCINFO["sorted_in"] = "@val_num_desc"; for (k in n) print k }',
  '{ switch ($2) { case 10: print "ten"; case /^x/: print "on"; break; default: print "other" } }',
  'BEGIN { print strftime("%F %T %j", mktime("2024 2 30 1 2 3")), mktime("soon"), (systime() > 1e9); ENVIRON["TZ"] = "EST5"; print strftime("%H", 0) }',
  'BEGIN { print rand(), srand(7), rand(); print and(12, 10), xor(1, 2, 4), compl(5), lshift(1, 62), strtonum("0x1f"), 011, 2 ^ 70 }',
  'BEGIN { printf "%c%c|%5.1s|%*d|%.0f|%.0f|%x|%5%|%k\\n", 233, "éa", "éa", -4, 1, 0.5, 1.5, -1 }',
  'BEGIN { FIELDWIDTHS = "1 1:2 *" } { print NF, $2, $3; print patsplit($0, words, /[a-z]+/, gaps), gaps[1] }',
  'BEGIN { __proto__ = 1; a["__proto__"] = 2; print constructor, toString, ("constructor" in a), __proto__, a["__proto__"] }',
])("awk %j", (program) => expectSame({ run: ["gawk", program], stdin: "\nb 10\na 9\n\n\nc x1\n" }, { stderr: true }));

test("the command line and its errors are gawk's", () =>
  expectAllSame(
    [
      ["-F", "\\t", "-v", "x=a\\tb", "{ print x, y, $1, FILENAME, FNR }", "one", "y=2", "one"],
      ["-f", "library", "-f", "main", "--", "one", "-"],
      ["FNR == 1 { print; nextfile }", "one", "folder", "one"],
      ['BEGIN { ARGV[1] = "one"; print ARGC } 1', "absent"],
      ["-F", "\\", "-v", "x=a\\", "{ print x, FS }"],
      ["1", "absent"],
      ["-f", "absent"],
      ["BEGIN { print 1; x = 0; print 1 / x }"],
      ['BEGIN { print 1; print "a" ~ "(" }'],
      ["BEGIN { print 1 } /(/"],
      ["BEGIN { print 1; x = 1; x[1] = 2 }"],
      ["BEGIN { next }"],
      ['BEGIN { printf "%s %s", 1 }'],
    ].map((args) => ({
      run: ["gawk", ...args],
      stdin: "in\n",
      files: {
        one: "a\tb\nc\n",
        library: "function twice(x) { return x x }",
        main: "{ print twice($1) }",
        "folder/": "",
      },
    })),
  ));

test.each(['@include "x"', 'BEGIN { print "a" |& "cat" }', "BEGINFILE { }", 'BEGIN { print PROCINFO["pid"] }'])(
  "awk %j is a named gap",
  async (program) => {
    expect((await ours({ run: ["awk", program] })).missing).toHaveLength(1);
  },
);

test.each([
  'BEGIN { print "first" } { print $2 | "sort -r" } END { print "before"; print close("sort -r"); print "after" }',
  'BEGIN { print "b" | "sort"; print "c"; print "a" | "sort"; print "e" }',
  'BEGIN { while (("seq 3; exit 4" | getline line) > 0) sum += line; print sum, NR, close("seq 3; exit 4"), close("x") }',
  'BEGIN { "seq 9999999" | getline; print; close("seq 9999999") }',
  'BEGIN { printf "a"; ENVIRON["NAME"] = "b"; print system("echo $NAME; exit 3") }',
  'BEGIN { print "a" > "f"; print "b" >> "f"; close("f"); while ((getline < "f") > 0) print NF, $0; print (getline < "g"), ERRNO }',
])("awk %j runs commands and uses files", (program) => expectSame({ run: ["gawk", program], stdin: "a 1\nb 2\n" }));
