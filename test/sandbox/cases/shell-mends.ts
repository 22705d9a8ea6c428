import { code, scripts } from "./case.js";

const sh = scripts("bash", "hook.sh");

/** Each is a way in which just-bash by itself differs from the real programs. */
export const mendedShellCases = [
  sh("a variable that holds a command and its options", 'run="printf %s-"; $run a b; none=; $none echo c', "a-b-c\n"),
  sh(
    "set -e spares a function that is tested",
    "set -e; f() { false; echo on; }; f || echo no; f && echo yes; ! f; echo end",
    "on\non\nyes\non\nend\n",
  ),
  sh("set -e is off in a substitution", "set -e; x=$(false; echo on); y=$(set +e); echo $x; false; echo no", {
    stdout: "on\n",
    exitCode: 1,
  }),
  sh("unless it is inherited", "set -e; shopt -s inherit_errexit; x=$(false; echo on); echo no", {
    stdout: "",
    exitCode: 1,
  }),
  sh("set -e stops at a function that ends in a failed list", 'set -e; f() { [ -n "" ] && echo x; }; f; echo no', {
    stdout: "",
    exitCode: 1,
  }),
  sh("read gives text", 'read -r a <<<"é"; mapfile -t b <<<"ü"; echo "✓ $a $b ${#a}"', "✓ é ü 1\n", {
    env: { LC_ALL: "C.UTF-8" },
  }),
  sh("a program's text can join its errors", `node -p '"é"' 2>&1; echo ✓`, "é\n✓\n"),
  sh("a dot in =~ matches a newline", code`[[ $'a\nrm' =~ a.rm ]] && echo yes`, "yes\n"),
  sh("an empty word is not zero", '[ "" -eq 0 ] 2>/dev/null; echo $?', "2\n"),
  sh("a redirection that fails is only a failed command", 'echo a >"$SKILL/no/such" || echo went on', "went on\n"),
  sh(
    "grep with lookaround",
    code`echo 'id: 42 push' | grep -oP '(?<=id: )\d+'; echo 'push --lease' | grep -cP 'push(?!.*lease)'; echo abab | grep -E '(ab)\1'`,
    "42\n0\nabab\n",
  ),
  sh(
    "grep's word edges, brackets and quiet options",
    code`echo 'a rm b' | grep -sc '\<rm\>'; echo ' ' | grep -cE '[\s]'; echo 'ls -a' | grep -c -- -a; echo 'ls' | grep -ce -a; true`,
    "1\n0\n1\n0\n",
  ),
  sh("sed escapes for JSON", code`printf '%s\n' 'a"b\c' | sed 's/\\/\\\\/g; s/"/\\"/g'`, 'a\\"b\\\\c\n'),
  sh("sed reads frontmatter", code`printf -- '---\na\n---\nb\n' | sed -n '/^---$/,/^---$/{ /^---$/d; p; }'`, "a\n"),
  sh("awk escapes for JSON", code`echo 'a"b' | awk '{ gsub(/"/, "\\\""); printf "%s\\n", $0 }'`, code`a\"b\n`),
  sh(
    "jq fails on a field that is not there",
    `for f in '.a[]' '.a | test("x")' '.a | split(" ")' '.a[]?'; do echo {} | jq "$f" 2>/dev/null; echo $?; done`,
    "5\n5\n5\n0\n",
  ),
  sh("jq with lookahead and a default", `jq -nc '("push" | test("push(?!x)")), ({} | .a //= 1)'`, 'true\n{"a":1}\n'),
  sh(
    "tr, paste, date and stat",
    code`printf 'a\001b\n' | tr -d '\000-\011'; seq 2 | paste -sd,; date -u -Iseconds | wc -c; [ "$(stat -c %Y "$0")" -gt 9999 ] && echo old`,
    "ab\n1,2\n26\nold\n",
  ),
];
