// Generators of command lines and inputs for the small programs.
import fc from "fast-check";

/** One of the choices, which `|` separates. Each is a list of words. `␣` is a space and `∅` is an empty word. */
const oneOf = (choices) =>
  fc.constantFrom(
    ...choices.split("|").map((choice) =>
      choice
        .split(" ")
        .filter(Boolean)
        .map((word) => word.replaceAll("␣", " ").replaceAll("∅", "").replaceAll("¦", "|")),
    ),
  );
const some = (choices, maxLength = 3, minLength = 0) =>
  fc.array(oneOf(choices), { minLength, maxLength }).map((lists) => lists.flat());
const text = (pieces, maxLength = 30) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((all) => all.join(""));
const lines = (line, maxLength = 10) =>
  fc
    .tuple(fc.array(line, { maxLength, size: "max" }), fc.constantFrom("\n", "\n", ""))
    .map(([all, end]) => all.join("\n") + end);

const WORDS = ["a", "a", "b", "B", "cd", " ", " ", "\t", ":", ",", "\n", "\n", "\n", "1", "23", "é", "日", "\r"];
const PLAIN = text(WORDS);
const BINARY = text([..."ab \n\0\x01\x07\x08\x7f\x80\xff\t", "\xc3\xa9", "\xc2\xa0", "aaaaaaaaaaaaaaaaaaaa"]).map(
  (bytes) => Buffer.from(bytes, "latin1"),
);
const ANY = fc.oneof(PLAIN, PLAIN, BINARY);
const FEW_LINES = lines(fc.constantFrom("a", "a", "A", "b", "x a", "y a", "ab", " a", ""));
const KEYS = lines(
  text(["a", "B", "b", " ", " ", ":", "1", "2", "10", "0", "-", ".", "K", "M", "e2", "jan", "Feb", "~", "é"], 6),
);
const ROWS = lines(text(["a", "b", "c", "A", " ", " ", ":", "1"], 5), 6);
const SORTED = fc.oneof({ weight: 4, arbitrary: ROWS.map((rows) => `${rows.split("\n").sort().join("\n")}\n`) }, ROWS);
const SOURCE = lines(
  fc.constantFrom("a", "a", "b", "c", "d", "", "", "A", "a ", " a", "e f", "e  f", "g\r", "h", "i"),
  25,
);

const INPUTS = oneOf("|||a|a|-|a b|a - b|none a|d a");
const TREE = {
  "d/e/f.txt": "hello\n",
  "d/.hidden": "",
  "d/g.TXT": "x".repeat(2000),
  "empty/": "",
  "with space": "1",
  "v10.js": "1234",
  "v9.js": "12",
  link: { link: "d/e" },
  toFile: { link: "a" },
  broken: { link: "none" },
};
const NAMES = "a|b|d|d/|d/e|empty|none|none/x|a/|a/x|link|link/|toFile|broken|with␣space|d/e/f.txt|∅";
const PATHS = text(["/", "/", ".", "..", "d", "e", "a", "link", "toFile", "broken", "none", "d/", "link/"], 5).map(
  (path) => [path.replace(/^\/+/, "")],
);
const SPELLINGS = text(["/", "/", ".", "a", "b.c", ".c"], 5).map((path) => [path]);

const DATE_WORDS = `2024-03-10|2023-11-05|2024-02-30|1/2|1/2/03|2020/3/4|jan|Feb.|sept|march|1|12|30|2021|0130|02:30|01:30:15|\
12:00:01.25|pm|am|T|Z|UTC|EST|EDT|CEST|DST|+1|-2|+0530|-03:30|day|days|week|month|years|hour|min|sec|ago|next|last|this|third|\
monday|fri|,|today|yesterday|1.5|2024-01-31T10:11:12|(c)|-|a|17-jun-1992|7 days ago|+1 month`;
const DATE_FORMAT = fc
  .tuple(
    fc.constantFrom("", "", "-", "_", "0", "^", "#", "+"),
    fc.constantFrom("", "", "1", "3", "12"),
    fc.constantFrom(..."aAbBcCdDeFgGhHIjklmMnNpPqrRsStTuUVwWxXyYzZf", ":z", "::z", ":::z"),
  )
  .map((parts) => [`+%${parts.join("")}`]);
const ZONES = fc.constantFrom(
  "UTC",
  "America/New_York",
  "Europe/Berlin",
  "Asia/Kolkata",
  "AAA3BBB,M3.2.0,M11.1.0",
  "<+03>-3",
  "No/Such",
);

const TR_SET = text(
  [
    "a",
    "b",
    "a-c",
    "A-Z",
    "[:lower:]",
    "[:upper:]",
    "[:space:]",
    "[:digit:]",
    "[:punct:]",
    "\\n",
    "\\101",
    "-",
    "[x*]",
    "[y*2]",
    "[=a=]",
    "[",
    "]",
    " ",
    "é",
    "\\\\",
  ],
  2,
).map((set) => [set]);
const FIND_TESTS = `-name *.txt|-iname *.txt|-name d|-path ./d/*|-type f|-type d|-type l|-type f,l|-xtype f|-empty|-size -1|-size +1k|\
-size 4c|-mmin -5|-mmin +5|-mtime 0|-mtime +0|-mtime -1|-newermt 2020-01-01|-regex .*\\.\\(js\\¦txt\\)|-regex a|-iregex .*/g.txt|\
-regextype posix-extended -regex .*/v[0-9]{2}\\.js|-o|-o|-a|!|-not|( -type f -o -name e )|-prune|-maxdepth 1|-mindepth 2|-depth|-true|-false|\
-print|-lname d*|-perm -u+w|-samefile a|-printf %p:%f:%h:%P:%d:%y:%Y:%l:%-5H.\\n|-exec basename {} ;|-execdir basename {} ;|-nosuch|-name`;
const JQ_FILTERS = `.|.a|.a.b|.[]|.[0]|.[1:]|keys|length|type|tostring|tojson|.a//"d"|select(.a)|map(.)|to_entries|add|[paths]|del(.a)|.a=1|\
test("É";"i")|[match("(a)¦é";"g").offset]|sub("(?<x>a)";"<\\(.x)>")|split("␣")|@sh|@base64|[.,input_line_number]|input_filename|[.,.]|{a:.}|empty|not`;
const JSON_VALUES = text(
  ['{"a":1,"b":[1,"x"]}\n', '{"a":{"b":null}}\n', '"a é a"\n', "[1,\n[2]]\n", "3 \n", "null\n", "false\n"],
  3,
);

/** A program's generator, from its arguments, what each of its inputs holds, and other files. */
const command = (parts, input = PLAIN, { files = {}, env = {}, ...rest } = {}) => ({
  ...rest,
  trials: (name) =>
    fc
      .tuple(
        fc.tuple(...parts),
        input,
        input,
        input,
        fc.record({ LANG: fc.constantFrom("C.UTF-8", "C.UTF-8", "C"), ...env }),
      )
      .map(([words, stdin, a, b, env]) => ({
        run: [name.split(" ")[0], ...words.flat()],
        stdin,
        files: { a, b, "d/": "", ...files },
        env: { ...env },
      })),
});
const onTree = (parts, rest = {}) => command(parts, fc.constant("text\n"), { files: TREE, ...rest });
const checksum = (options) => command([some(options, 2), INPUTS], ANY);
const sumList = text(
  [
    "d41d8cd98f00b204e9800998ecf8427e  e\n",
    "d41d8cd98f00b204e9800998ecf8427e *a\n",
    "MD5 (e) = d41d8cd98f00b204e9800998ecf8427e\n",
    "d41d8cd98f00b204e9800998ecf8427e  none\n",
    "junk\n",
    "# note\n",
  ],
  3,
);

/** The generators by program. With `anyOrder`, the lines of the output are compared as a set. */
export const COMMAND_LINES = {
  base64: command([some("-w 0|-w 5|--wrap=x", 1), oneOf("|a|none|a b")], ANY),
  "base64 -d": command(
    [oneOf("-d|-di|--decode")],
    text(["YQ==", "YWI=", "YWJj", "YWJj", "Y", "YQ", "=", "\n", "!", " "], 4),
  ),
  basename: command([some("-a|-s .c|-z|--", 1), SPELLINGS, some(".c|b.c|∅", 2)]),
  cat: command([some("-n|-b|-s|-E|-T|-v|-A|-e|-t|-u|-x"), INPUTS], ANY),
  cmp: command([some("-s", 1), oneOf("a b|a|a a|a none|a d|- b")], text(["a", "a", "\n"], 3)),
  column: command(
    [oneOf("|-t|-t|-t -s :|-t -s :, -o ¦|-x|-c 30|-c 20 -x"), oneOf("|a|a b")],
    lines(text(["a", "bcd", " ", " ", ":", ",", "1"], 7)),
  ),
  "column in UTF-8": command([oneOf("-t|-c 30")], lines(text(["a", "é", "日", "✅", " ", "\t"], 7)), {
    env: { LANG: fc.constant("C.UTF-8") },
  }),
  comm: command(
    [some("-1|-2|-3|-12|--total|--check-order|--nocheck-order|--output-delimiter=::"), oneOf("a b|a b|- b|a|a none")],
    SORTED,
  ),
  cp: onTree(
    [
      some("-r|-r|-R|-f|-n|-v|-T|-L", 2),
      some("||-t empty", 1),
      oneOf("a|d|d/|d/.|none|a b|a d|link/|d/e/f.txt|a a"),
      oneOf("b|new|new/|empty|empty/|none/x|toFile|broken|a|a/x"),
    ],
    { anyOrder: true },
  ),
  cut: command(
    [
      oneOf("-f|-f|-c|-b|-d: -f|-d ␣ -f|-d ab -f|-d \n -f|-d ∅ -f"),
      oneOf("1|2|2-|-2|1,3|3,1-2|2-3,3-4|1-2,3|0|3-1|x|-|∅|9"),
      some("-s|--complement|--output-delimiter=+|-z", 2),
      INPUTS,
    ],
    ANY,
  ),
  date: command(
    [
      fc.nat(2e9).map((seconds) => ["-d", `@${seconds}.0123`]),
      some("-u", 1),
      fc.oneof(DATE_FORMAT, DATE_FORMAT, oneOf("|-I|-Is|-Ins|-Ih|-Im|-R|--rfc-3339=ns|-Ix|-R -I|nonsense")),
    ],
    PLAIN,
    { env: { TZ: ZONES } },
  ),
  "date -d": command(
    [
      fc
        .tuple(oneOf("2024-03-09␣12:00|2023-10-31|12:30|monday|5␣Nov␣2023␣01:30"), some(DATE_WORDS, 3), fc.boolean())
        .map(([first, rest, isLast]) => [
          "-d",
          (isLast ? [...rest, ...first] : [...first, ...rest]).join(" "),
          "+%F %T.%N %z",
        ]),
    ],
    PLAIN,
    { env: { TZ: ZONES } },
  ),
  diff: command(
    [
      oneOf("||-u|-u|-U0|-U 1|-c|-C 1|-q|-s|-u -c"),
      some("-i|-w|-b|-B|-Z|--strip-trailing-cr", 2),
      oneOf("-L x -L y"),
      oneOf("a b|a b|a b|- b|a a|a none"),
    ],
    SOURCE,
  ),
  "diff on folders": command([some("-r|-q|-N|-s|-x *.c|-a"), oneOf("p q|p/ q|q p|p q/same|p/x.c q|p none")], PLAIN, {
    files: {
      "p/same": "1\n",
      "q/same": "1\n",
      "p/x.c": "1\n",
      "q/x.c": "2\n",
      "p/only": "3\n",
      "p/s/t u": "4",
      "q/s/t u": "5",
      "q/new/v": "6\n",
      "p/kind/": "",
      "q/kind": "",
      "p/bin": "\0",
      "q/bin": "\0\0",
    },
  }),
  dirname: command([some("-z|--", 1), SPELLINGS, SPELLINGS]),
  env: command([
    some("-i|-u HOME|-u A=|-C d|-C none|-0", 2),
    oneOf("|||-"),
    some("A=1|B=|A=2=3|PATH=/usr/bin"),
    oneOf("|printenv A|printenv HOME B|realpath .|printenv -0 A"),
  ]),
  expr: command([
    fc.oneof(
      some("1|0|-3|a|∅|+|-|*|/|%|(|)|¦|&|=|!=|<|>=|:|length|10", 5, 1),
      fc
        .tuple(
          oneOf("7|-2|0|abc|é1|∅|99999999999999999999|length é|substr héllo 2 3|index abc cb|( 1 + 2 )"),
          some("+ 2|- 9|* 3|/ 2|% 0|% 4|< 10|= abc|¦ x|& 0|: a.|: .*|: \\(.\\)b|: ^a|: \\("),
        )
        .map((parts) => parts.flat()),
    ),
  ]),
  find: onTree([some("-L|-H|-P", 1), oneOf("|.|.|d|d/|link|d a none|./d//"), some(FIND_TESTS, 4)], { anyOrder: true }),
  "find -delete": onTree([
    oneOf(".|d|empty|link"),
    some("-type f|-empty|-name *.js|-mindepth 1|-name e|-mtime +0", 2),
    oneOf("-delete|-exec rm -f {} +"),
  ]),
  fold: command([some("-w 3|-w 5|-w1|-9|-s|-b"), INPUTS], ANY),
  head: command(
    [oneOf("|-1|-2c|-n 2|-n0|-n -1|-n -3|-c 3|-c -2|-n +2|-c 1K|-n x|--lines=1|-2v"), some("-q|-v|-z", 1), INPUTS],
    ANY,
  ),
  join: command(
    [
      some("-a 1|-a2|-v 1|-v 2|-e X|-o 0,1.2,2.2|-o auto|-t :|-i|-1 2|-j 2|--header|--nocheck-order|--check-order"),
      oneOf("a b|a b|- b|a"),
    ],
    SORTED,
  ),
  jq: command(
    [
      some("-c|-r|-S|-s|-R|--tab|--indent 1", 1),
      some(JQ_FILTERS, 2, 1).map((filters) => [filters.join("|")]),
      oneOf("||a|a b"),
    ],
    JSON_VALUES,
  ),
  ls: onTree([some("-a|-A|-d|-F|-p|-r|-R|-1|-v|-X|-I *.js|--group-directories-first|--color=never"), some(NAMES, 3)]),
  md5sum: checksum("-b|--tag|--quiet"),
  "md5sum -c": command([some("--quiet|--status", 1), some("--strict|--ignore-missing", 2), oneOf("-c|-c b")], sumList, {
    files: { e: "" },
  }),
  mkdir: onTree([some("-p|-v", 2), some(`${NAMES}|x/y/z|x/../y|link/n|x//|.`, 2)]),
  mv: onTree([some("-f|-n|-v|-T", 2), some("||-t empty", 1), oneOf(`${NAMES}|a b`), oneOf(`${NAMES}|new|new/`)]),
  nl: command(
    [some("-ba|-bn|-b p^a|-n ln|-n rz|-w 2|-s :|-v 5|-v -1|-i 2|-p|-ha"), INPUTS],
    lines(fc.constantFrom("a", "b", "", " ", "\\:\\:\\:", "\\:\\:", "\\:")),
  ),
  od: command(
    [some("-c|-b|-x|-d|-a|-An|-Ax|-Ad|-tx1|-tx1z|-tu1|-td2|-t x4|-tu8|-v|-N 5|-j 2|-w4|-w"), oneOf("|a|a b|none")],
    BINARY,
  ),
  paste: command([some("-s|-d ,|-d ,:|-d \\n|-d ∅|-d a\\0|-z", 2), oneOf("|a|a b|- -|a - b|a none")]),
  readlink: onTree([some("-f|-f|-e|-m|-n|-v|-z", 2), PATHS]),
  realpath: onTree([some("-e|-m|-s|-L|-q|--relative-to=d|--relative-base=d|--relative-to=link/x", 2), PATHS]),
  rev: command([oneOf("|a|a b|none a")], text(["a", "b", " ", "\n", "é"]), { env: { LANG: fc.constant("C.UTF-8") } }),
  rm: onTree([some("-f|-r|-rf|-d|-v", 2), some(`${NAMES}|.|d/..`, 2)], { anyOrder: true }),
  rmdir: onTree([some("-p|-v|--ignore-fail-on-non-empty", 2), some(`${NAMES}|empty/|.|x/y/z`, 2)], {
    files: { ...TREE, "x/y/z/": "" },
  }),
  seq: command([
    some("-w|-s ,|-s ∅|-f %.2f|-f x%03g%%|-f %e|-f %d", 2),
    some("1|3|10|-2|0|0.5|-1.25|007|1e1|.1|x|+2", 3),
  ]),
  sha1sum: checksum("-b|--tag"),
  sha256sum: checksum("-b|--tag"),
  shasum: checksum("-a 256|-a 1|-a 512|-a 3|-b"),
  sort: command(
    [
      some("-n|-r|-u|-f|-b|-d|-g|-h|-M|-V|-s|-i|-t :|-k2|-k1,1|-k2,2n|-k 1.2,1.3|-k2b,2r|-k3,2|-k0|-c|-C|-o a|-z", 4),
      oneOf("||a|a b|a none"),
    ],
    KEYS,
  ),
  "sort -m": command([some("-u|-k1,1", 1), oneOf("-m a b")], SORTED),
  split: command([
    oneOf("|-l 2|-b 3|-b 1|-n 3|-l 0"),
    some("-d|-a 1|--additional-suffix=.t|--verbose|--numeric-suffixes=8|-e", 2),
    oneOf("a|a p|none"),
  ]),
  stat: onTree([
    some("-L", 1),
    oneOf("-c %n:%F|-c %N|--printf=%n\\t%%\\n|-c %-9n.%5.2n.|--format=%a:%A:%04a:%f|-f%z"),
    some(NAMES, 2),
  ]),
  tac: command([some("-b|-s :|-s aa", 2), INPUTS]),
  tail: command(
    [
      oneOf("|-1|+2|-2c|-n 2|-n0|-n +1|-n +3|-n +0|-n -3|-c 3|-c +2|-n x|--lines=1"),
      some("-q|-v|-z", 1),
      oneOf("||a|-|a b|none a|a d"),
    ],
    ANY,
  ),
  tee: command([some("-a", 1), some("a|new|d|none/x|-|/dev/null", 2)], ANY),
  touch: onTree([some("-c|-a|-m", 1), some(`${NAMES}|new|new/`, 2)]),
  tr: command([some("-d|-s|-c|-t", 2), TR_SET, fc.oneof(TR_SET, TR_SET, oneOf(""))], ANY),
  uniq: command([some("-c|-d|-u|-D|-i|-f 1|-s 1|-w 1|-z"), oneOf("||a|a out|none")], FEW_LINES),
  wc: command([some("-l|-w|-c|-m|-L"), INPUTS], ANY),
  which: command([some("-a", 1), some("cat|jq|./a|d/", 2)]),
  xargs: command(
    [
      some("-n 1|-n2|-L 1|-L 2|-I {}|-0|-d :|-d \\n|-r|-t|-E b|-P 1|-s 30|-a a|-n 0", 2),
      oneOf("basename -a --|basename -a -- x{}y|expr 0 &|cat --"),
    ],
    text(["a", "b", "cd", " ", " ", "\t", "\n", "\n", "'x y'", '"z"', "''", "\\ ", "\\\n", ":", "'"], 10),
  ),
};
