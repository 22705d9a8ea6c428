import { code, has, scripts, warns } from "./case.js";

const sh = scripts("bash", "hook.sh");
const stdin = JSON.stringify({ tool: "Bash", input: { command: "git push -f 'é'\nls", n: 3, list: [2, "b", null] } });

/** Runs each filter on one payload, and wants a line of JSON for each value that they give. */
const jq = (name, filters, values) =>
  sh(
    name,
    'payload=$(cat); for filter in "$@"; do jq -c "$filter" <<<"$payload"; done',
    values.map((value) => `${JSON.stringify(value)}\n`).join(""),
    {
      args: filters,
      stdin,
    },
  );

/** These also run on the jq that is installed, so they keep to what is alike in its versions. */
export const jqCases = [
  jq(
    "fields and defaults",
    ['.input.n, .none.deep, .["tool"], .input."n"', '.none // false // "d"', ".tool.x?, .input.list[-1]"],
    [3, null, "Bash", 3, "d", null],
  ),
  jq(
    "slices count characters",
    ['.input.command[13:14], .input.list[1:], ("😀ab" | .[1:], length)'],
    ["é", ["b", null], "ab", 3],
  ),
  jq(
    "objects keep their order",
    [code`1 as $v | {tool, $v, "2": 0, "k\(.input.n)": 0, (.tool): (1, 2)} | keys_unsorted | join(" ")`],
    ["tool v 2 k3 Bash", "tool v 2 k3 Bash"],
  ),
  jq(
    "assignment makes what leads to a path",
    [
      "{} | .a.b.c = 1 | .l[2] = 1 | .n += 1 | .d //= 4 | .a.b.c |= . + 1",
      ".input.list | del(.[0, 2]), (.[1:] = [0]), (.[] |= tostring)",
    ],
    [{ a: { b: { c: 2 } }, l: [null, null, 1], n: 1, d: 4 }, ["b"], [2, 0], ["2", "b", "null"]],
  ),
  jq(
    "an assignment changes only its own path",
    [
      '{a: {b: 1}} | . as $x | (.a.b, .a, .a.l[0].b) |= (if . == 1 then 2 elif type == "object" then {l: [., .]} else 9 end) | ., $x',
    ],
    [{ a: { l: [{ b: 9 }, { b: 2 }] } }, { a: { b: 1 } }],
  ),
  jq(
    "operators",
    [
      '1 + 2 * 3 - -1, 7 % 3, 1 / 4, "a" * 2, "a,b" / ",", [1, 2] - [1], {a: {b: 1}} * {a: {c: 2}}, null + 1',
      '[null < false, 1 < "a", [] < {}, "B" < "a", (1, null) and true]',
    ],
    [8, 1, 0.25, "aa", ["a", "b"], [2], { a: { b: 1, c: 2 } }, 1, [true, true, true, true, true, false]],
  ),
  jq(
    "loops, functions and labels",
    [
      "def twice(f): f | f; def plus($n): . + $n; 1 | twice(plus(2))",
      "reduce range(5) as $n (0; . + $n), [foreach (1, 2) as $n (0; . + $n; [$n, .])]",
      "[label $out | range(9) | if . > 1 then break $out else . end], [limit(2; repeat(7))], (0 | until(. > 9999; . + 1))",
      ".input as {n: $n, list: [$first]} | [$n, $first], ([1] as {$a} ?// [$a] | $a)",
    ],
    [
      5,
      10,
      [
        [1, 1],
        [2, 3],
      ],
      [0, 1],
      [7, 7],
      10000,
      [3, 2],
      1,
    ],
  ),
  jq(
    "lists",
    [
      "[3, 1, 3] | sort, unique, add, max, index(1), any(. > 2), (map({v: .}) | group_by(.v) | map(length)), contains([1])",
      "[[1, [2]]] | flatten, ([paths(numbers)] | last), walk(numbers += 1)",
    ],
    [[1, 3, 3], [1, 3], 7, 3, 1, true, [1, 2], true, [1, 2], [0, 1, 0], [[2, [3]]]],
  ),
  jq(
    "patterns",
    [
      code`.input.command | test("PUSH(?!x)"; "i"), test("^ls"), capture("-(?<flag>\\w)"), [scan("\\w{3,}")], gsub("(?<s>[ \\n])"; "<\(.s | length)>")`,
      code`"a\n" | test("a$"), test("a \\n # end"; "x")`,
    ],
    [true, false, { flag: "f" }, ["git", "push"], "git<1>push<1>-f<1>'é'<1>ls", true, true],
  ),
  jq(
    "formats",
    [
      code`.input.list | @csv, @tsv, @sh, @json, @text "\(.[0])"`,
      code`"é'" | @base64, (@base64 | @base64d), @uri "q=\(.[:1])", @sh "a=\(.)", "\u0001"`,
    ],
    ['2,"b",', "2\tb\t", "2 'b' null", '[2,"b",null]', "2", "w6kn", "é'", "q=%C3%A9", "a='é'\\'''", "\u0001"],
  ),
  jq(
    "dates",
    ['1700000000 | todate, (todate | fromdate), strftime("%a %b %e %j"), gmtime'],
    ["2023-11-14T22:13:20Z", 1700000000, "Tue Nov 14 318", [2023, 10, 14, 22, 13, 20, 2, 317]],
  ),
  sh(
    "a value of the wrong type is an error",
    `for f in '.a[]' '.a | test("x")' '.a | split(" ")' '.s.x // 1' '.s[0]' '.s + 1' '.s | keys' '.a[]?' 'try error({}) catch .'; do echo '{"s":"x"}' | jq "$f" &>/dev/null; printf $?; done`,
    "555555500",
  ),
  sh(
    "exit codes",
    `for f in .a .b empty '$nope' '"x" | halt_error(7)'; do echo '{"a":1}' | jq -e "$f" &>/dev/null; printf $?; done; echo '{a}' | jq . 2>/dev/null || echo ' no JSON'; jq . "$SKILL/none" 2>/dev/null; echo $?`,
    "01437 no JSON\n2\n",
  ),
  sh(
    "options",
    code`printf 'a\nb' | jq -Rnc '[inputs]'; printf 'a\n' | jq -Rs .; echo '1 2' | jq -sj '"x", add'; A=1 jq -nSa --tab --arg s é --argjson j '[]' '{$s, $j, e: env.A, p: $ARGS.positional[0]}' --args z; jq -nr --rawfile t "$SKILL/t" -f "$SKILL/f.jq"`,
    '["a","b"]\n"a\\n"\nx3{\n\t"e": "1",\n\t"j": [],\n\t"p": "z",\n\t"s": "\\u00e9"\n}\nTEXT\n',
    { files: { t: "text", "f.jq": "# shout\n$t | ascii_upcase\n" } },
  ),
  sh("-n leaves the input to the next command", "jq -n 1; jq .input.n", "1\n3\n", { stdin }),
  sh(
    "other programs can start it",
    "echo 1 | timeout 5 jq '. + 1'; echo 2 | xargs jq -n; env A=3 jq -nr env.A",
    "2\n2\n3\n",
  ),
];

/** What the sandbox's jq says of itself. */
export const sandboxJqCases = [
  sh("it names what it lacks", `jq -n tostream; jq --stream .; jq -n '0 | strftime("%N")'; true`, {
    missing: ["jq's tostream/0", "jq --stream", "jq's strftime %N"],
  }),
  sh("and a pattern that only Oniguruma reads", code`jq -n 'try ("a" | test("(a)\\g<1>"))' || true`, {
    missing: [has(/pattern/)],
  }),
  sh("and an integer that it had to round", "echo 13911860366432393 | jq .", {
    stdout: "13911860366432392\n",
    ...warns(/2\^53/),
  }),
  sh("and a program that it cannot read", "jq -n '{a:'", {
    exitCode: 3,
    stderr: has(/syntax error/),
    ...warns(/could not read its jq program/),
  }),
];
