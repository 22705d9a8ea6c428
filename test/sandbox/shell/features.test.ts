import { expect, test } from "vitest";
import { code } from "../cases/case.js";
import { expectSame, ours } from "../compare.js";

const FILES = {
  "lib.sh": 'echo "$1 $BASH_SOURCE $LINENO"; return 3\n',
  "d/e/f.ts": "",
  "d/g.ts": "",
  ".h": "",
  l: { link: "d/e" },
};

test.each(
  Object.entries({
    "declare prints what it was given": code`declare -ai n=(1+1 [5]=2*3); declare -rx s='a"$b'; declare -A m=(k v); declare -u u=é; declare -p n s m u`,
    "an associative array keeps bash's order": code`declare -A m; for k in rm push é a{1..30}; do m[$k]=1; done; unset 'm[push]'; echo "\${!m[@]}"`,
    "a key is not expanded twice": code`declare -A m; k='$(echo x)]'; (( m[$k]++ )); m[$k]+=z; echo "\${!m[@]} \${m[$k]}"`,
    "no name reaches JavaScript's objects": code`declare -A m=([__proto__]=1); constructor=2; toString() { echo 3; }; echo \${m[__proto__]} $constructor \${m[valueOf]-no}; toString`,
    "locals are dynamic, and references follow them": code`g() { x=2; local -n r=$1; r+=(b); }; f() { local x=1 a=(a); g a; echo $x \${a[*]}; }; x=0; f; echo $x`,
    "an assignment in front lasts for one command": code`f() { echo $x; bash -c 'echo $x'; }; x=0; x=1 f; x=2 :; echo $x`,
    "a subshell changes nothing outside": code`a=(1); x=1; (a+=(2); x=2; cd d; f() { :; }); a[1]=3 | :; { x=4; } & wait; echo \${a[*]} $x; pwd; declare -F`,
    "an error drops the rest of its line":
      "echo $((1/0)); echo no\nreadonly r; r=1; echo no\necho ${a b}; echo no\necho $?",
    "set -u ends the script": 'set -u; a=(); echo "${a[@]}$*"; (echo $none); echo $?',
    "traps see the status and the locals": code`f() { local x=in; trap 'echo "exit $? $x"' EXIT; false; exit 4; }; set -E; trap 'echo "err $? $BASH_COMMAND $LINENO"' ERR; f`,
    "a signal runs its trap or ends its job": code`trap 'echo usr1' USR1; kill -USR1 $$; sleep 9 & kill $!; wait $!; echo $?; bash -c 'trap "echo bye" EXIT; kill $$; echo no'; echo $?`,
    "descriptors are opened, copied and closed": code`exec 3>out {fd}<lib.sh; echo a >&3; { echo b; echo c >&2; } 2>&3 >/dev/null; exec 3>&-; echo d >&3; read -u $fd w _; echo $fd $w`,
    "noclobber protects a file": "set -C; echo a >lib.sh; echo $?; echo b >|lib.sh; echo c >/dev/null",
    "here-documents expand unless they are quoted":
      "x=1; cat <<-A; cat <<'B'\n\t$x \\$x \\\n\t`echo \"y\"` $((x+1))\n\tA\n$x \\\nB",
    "process substitution reads and writes": code`while read -r l; do a+=($l); done < <(seq 3); echo \${a[*]}; diff <(echo a) <(echo a); echo b > >(tr b B); wait`,
    "a large text passes through pipes and variables": code`x=$(seq 40000); n=0; while read -r l; do ((n+=l)); done <<<"$x"; mapfile -t a < <(echo "$x"); echo $n \${#a[@]} \${#x} \${x##*$'\n'}`,
    "bytes that are not UTF-8 survive": code`x=$(printf 'a\377é'); echo "$x" \${#x}; printf %q "$x"; LC_ALL=C; echo \${#x} "\${x:2:1}"`,
    "globs follow the options": code`echo * d/*/ no*; shopt -s nullglob dotglob globstar; echo * no* **/*.ts; set -f; echo *`,
    "cd keeps the path that it was given":
      "cd l; pwd; pwd -P; cd ..; pwd; pushd d >/dev/null; echo $OLDPWD; popd >/dev/null; cd none; echo $?",
    "source takes arguments and returns": 'set -- outer; . ./lib.sh inner; echo "$? $1"',
    "getopts reads clusters and values": code`set -- -ab1 -b 2 -x -- -a; while getopts :ab: o; do echo "$o \${OPTARG-}"; done; shift $((OPTIND-1)); echo "$@"`,
    "an exported function reaches a child": "f() { echo \"<$1>\"; }; export -f f; echo a | xargs bash -c 'f $0'",
    "a name is looked up in bash's order":
      "cat() { :; }; type -t cat cd if sed; command -v cd sed; echo a | command cat",
    "a script that a run writes needs its run bit":
      "echo 'echo hi' >/tmp/s$$; /tmp/s$$; echo $?; chmod +x /tmp/s$$; /tmp/s$$; rm /tmp/s$$",
    "a negated group needs no space": "[[ !(a == b) ]] && echo yes",
    "timeout passes on a status, and its signal can be trapped": `timeout 9 bash -c 'exit 3'; echo $?; timeout 0.5 bash -c 'trap "echo term; exit" TERM; sleep 9'; echo $?; timeout x true; echo $?`,
    "read can time out": "sleep 0.3 | { read -t 0.01 x; echo $?; }",
    "a seed gives bash's random numbers": "RANDOM=7; echo $RANDOM $RANDOM",
  }),
)("%s", (_name, run) => expectSame({ run, files: FILES }));

test("the lines before a syntax error run", async () => {
  const result = await ours({ run: "echo a\necho b; fi\necho c" });
  expect(result).toMatchObject({ status: 2, stdout: "a\n", warnings: [expect.stringContaining("line 2")] });
});

test.each([
  ["coproc cat", "bash's coproc"],
  ["trap : DEBUG", "the DEBUG trap"],
  ["shopt -s expand_aliases\nalias a=b\na", "aliases"],
  ["set -o posix", "bash's option posix"],
  ["GLOBIGNORE=a", "bash's $GLOBIGNORE"],
  [": >/dev/tcp/localhost/1", "bash's /dev/tcp"],
])("%j is a named gap", async (run, gap) => {
  expect((await ours({ run })).missing).toEqual([gap]);
});
