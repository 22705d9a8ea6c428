import { code, scripts } from "./case.js";

const sh = scripts("bash", "hook.sh");

/** Idioms that hooks use, and that a shell or a program can easily get wrong. */
export const shellIdiomCases = [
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
    "tr, paste, date and stat",
    code`printf 'a\001b\n' | tr -d '\000-\011'; seq 2 | paste -sd,; date -u -Iseconds | wc -c; [ "$(stat -c %Y "$0")" -gt 9999 ] && echo old`,
    "ab\n1,2\n26\nold\n",
  ),
  sh(
    "a list in a declaration keeps its backslashes",
    code`f() { local -a p=('rm\s+x' "a b" $'\t'); printf '[%s]' "\${p[@]}"; }; f`,
    "[rm\\s+x][a b][\t]",
  ),
  sh(
    "and expands its words",
    code`a=(0); f() { local a=("\${a[@]}" "$@" $(echo c d)); local a+=(e); readonly r=("$1"); printf '[%s]' "\${a[@]}" "$r"; }; f 'a "b"'; echo "\${a[*]}"`,
    '[0][a "b"][c][d][e][a "b"]0\n',
  ),
  sh(
    "a value in parentheses is no list",
    code`f() { local c="$1"; local c+=$'\n;'; echo "$c"; }; f '(cd a && ls)'`,
    "(cd a && ls)\n;\n",
  ),
  sh(
    "a local's keys and attributes end with its function",
    code`m=(1 2); f() { local -A m=(['\.x']="a b"); local -ri n=1+2; local b; b+=(x); echo "\${!m[@]} \${m[@]} $n \${b[@]}"; }; f; f; n=1+1; echo "\${m[1]} $n \${#b[@]}"`,
    "\\.x a b 3 x\n\\.x a b 3 x\n2 1+1 0\n",
  ),
  sh("a list grows through a reference", code`f() { local -n r=$1; r+=(b); }; a=(a); f a; echo "\${a[*]}"`, "a b\n"),
  sh(
    "what is quoted in a pattern stands for itself",
    code`for t in abc 'a*c' 'a\c'; do case $t in *"*"*) echo star;; *\\*) echo slash;; esac; done; p=a.c; [[ abc =~ ^"$p" ]]; echo $?; [[ 'a(b' =~ ^a'('. ]]; echo $?; [[ '\' =~ [';|'] ]]; echo $?`,
    "star\nslash\n1\n0\n1\n",
  ),
  sh(
    "brackets in globs",
    code`for t in 12 1x; do case $t in *[!0-9]*) echo word;; *) echo number;; esac; done; t=$'"a\'\tb'; echo "\${t//[\"\']/}" "\${t//[$'\t']/-}"`,
    "number\nword\na\tb \"a'-b\n",
  ),
  sh(
    "operators in a group of =~",
    code`r='\<rm\>'; [[ 'a;rm' =~ (^|&&|[;&|])rm ]] && [[ 'a rm' =~ $r ]] && echo yes`,
    "yes\n",
  ),
  sh("a default that holds braces", code`v=1; echo "\${u:-{\}} \${v:-{}}"`, "{} 1}\n"),
  sh(
    "a here-document keeps a quote behind a dollar",
    "cat <<END\nre.match('^a$', t) or 'b'\nEND",
    "re.match('^a$', t) or 'b'\n",
  ),
  sh(
    "exec's redirections leave pipes and substitutions alone",
    'exec 3>&1 1>&2 2>/dev/null; f() { echo "$1" >&2; }; a=$(echo a | tr a A); b=$(f b 2>&1); echo out; { echo "$a$b"; f c; } >&3 2>&3',
    { stdout: "Ab\nc\n", stderr: "out\n" },
  ),
  sh(
    "large numbers",
    "echo $((1 << 40)) $(((1700000002000000000 - 1700000000000000000) / 1000000))",
    "1099511627776 2000\n",
  ),
  sh(
    "grep's whole words, repeats and longest match",
    code`echo 'rm .env' | grep -cw '\.env'; echo 'a master x' | grep -cwE 'master\s'; echo aab | grep -c 'a\+b'; echo abc | grep -oE 'a|abc'; echo a12 | grep -o '[0-9]*'; echo b | grep -c '[!a]'; true`,
    "1\n0\n1\nabc\n12\n0\n",
  ),
  sh("grep finds a whole word at the end of a long line", "printf '%200000s\\n' -f | grep -cwE -- '-f|-x'", "1\n"),
  sh("grep -P takes flags", code`echo 'API_KEY: X' | grep -oP '(?i)api_key:\h\Kx'`, "X\n"),
  sh(
    "sed -E holds for addresses, and brackets may hold the delimiter",
    code`printf 'abb\nc/ d\n' | sed -E '/^(a|x)b+$/d; s/[[:space:]/]/_/g; $a\end'`,
    "c__d\nend\n",
  ),
  sh(
    "awk's length, int and split",
    code`echo ' a;b|c ' | awk '{ print length, int(-1.5), split($0, p, "[;|]"), split($0, q) }'`,
    "7 -1 3 1\n",
  ),
  sh(
    "awk's separator of one character",
    `echo 'a.b|c' | awk -F. '{ print $2 }' | awk 'BEGIN { FS = "|" } { print $2 }'`,
    "c\n",
  ),
  sh("awk -v sets the separators", "echo 'a|b' | awk -v FS='|' -v OFS=, -v ORS=';' '{ print $2, $1 }'", "b,a;"),
  sh(
    "awk takes assignments and - for files",
    "echo a:b | awk '{ print $2, $1 }' FS=: OFS=, | awk -F, '{ print $2 }' -",
    "a\n",
  ),
  sh(
    "awk's patterns are POSIX's",
    code`printf 'a[b]\033cd\n' | awk -F'[][]' '{ print $2; gsub(/[^]c\033]/, "-"); sub(/\033/, "d"); print; print match($0, /\]|\]d/), RLENGTH }'`,
    "b\n---]dc-\n4 2\n",
  ),
  sh(
    "slashes in a text are part of awk's pattern",
    `echo 'etc /etc/x' | awk '{ gsub("/etc/", "-"); print }'`,
    "etc -x\n",
  ),
  sh(
    "awk's separator may be empty or match nothing",
    `echo 'ab  c' | awk -F' *' '{ print $2, split($1, p, ""), split($0, q, /./) }'`,
    "c 2 6\n",
  ),
  sh(
    "awk's gsub takes no empty match behind another",
    `echo abc | awk '{ print gsub(/b*/, "-"), gsub(/.*/, "[&]"); print }'`,
    "3 1\n[-a-c-]\n",
  ),
  sh(
    "awk's split and sub change what they are given, and nothing else",
    `echo 'p  q' | awk 'function f(a) { split($0, a); sub(/q/, "r", a[2]) } { f(z); sub(/x/, "", $1); print z[2], $0 }'`,
    "r p  q\n",
  ),
  sh(
    "a pattern to replace may match nothing",
    code`shopt -s extglob; e=; s=ab; p='*(z)'; a=(x ''); echo "\${e//*/X}|\${none/*/X}|\${s//$p/X}" "\${a[@]//*/Y}" "<\${a[@]//*/Y}>"`,
    "X||XaXb Y Y <Y Y>\n",
  ),
  sh(
    "a list is replaced as a variable is",
    code`set -- $'a\nb'; a=(ab); e=; echo "\${@//*/Y}" "\${@/a?/\$1}" "\${a[@]/b/\$0}" "\${a[@]//$e/-}"`,
    "Y $1b a$0 ab\n",
  ),
  sh(
    "cut, sort, uniq, expr and printf",
    code`printf 'ab\na:b:c\n' | cut -d: -f3,1; printf 'a\nB\na\n' | LC_ALL=C sort | uniq -c; expr abc : 'a\(.\)'; printf '\"q\"\n'`,
    'ab\na:c\n      1 B\n      2 a\nb\n"q"\n',
  ),
  sh(
    "xargs, basename and dirname",
    code`echo " a 'b c' " | xargs -n1; printf 'a b\n' | xargs -I{} echo "<{}>"; echo "it's" | xargs 2>/dev/null; echo $?; basename -- -a; basename .ts .ts; dirname /; dirname a/b/`,
    "a\nb c\n<a b>\n1\n-a\n.ts\n/\na\n",
  ),
];
