// Generators of shell scripts, for comparing our shell with bash.
import fc from "fast-check";

const oneOf = (list: string) => fc.constantFrom(...list.split(/ {2}|\n +/).filter(Boolean));
const joined = (parts, separator = "") =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((all) => all.join(separator));
const some = (part, maxLength, separator = "") =>
  fc.array(part, { minLength: 1, maxLength }).map((all) => all.join(separator));

/** The variables, arguments and functions that the generated commands use. */
export const PRELUDE = String.raw`shopt -s extglob
e= s='a b' t=' x:y::z ' g='*.txt' p='a*b/c.d.e' n=3 w='Éa é' q=$'it\'s\n"b\\'
a=(one 'two 2' '' four) z=(); a[7]=seven; declare -A m=([k]=v ['k 2']='v 2'); r=s
set -- 1 'b c' ''
show() { printf '<%s>' "$#" "$@"; echo; }
`;

/** The files that patterns can match. */
export const FILES = { "a.txt": "", "b c.txt": "", ".h.txt": "", "d/e.txt": "", ab: "" };

const name = oneOf(
  "e  s  t  g  p  n  w  q  u  @  *  1  2  3  9  a  a[1]  a[-1]  a[n]  a[@]  a[*]  z[@]  m[k]  m[@]  !r",
);
const pattern = some(
  oneOf(String.raw`a  b  *  ?  .  [a-c]  [!a]  [[:upper:]]  \*  "*"  ' '  $s  "$g"  $g  é  @(a|b)  +([a-z])  \/  :`),
  3,
);
const operand = oneOf(String.raw`x  x y  "x y"  'x'  $s  "$s"  "$@"  $e  ""  \}  ~  *.txt  $(echo c d)`);
const operation = fc.oneof(
  fc.constant(""),
  joined([oneOf("-  :-  +  :+"), operand]),
  joined([oneOf("#  ##  %  %%"), pattern]),
  joined([oneOf("/  //  /#  /%"), pattern, oneOf(String.raw`/  /X  /[&]  /\&  /"&"  /$s  /'a b'`)]),
  joined([":", oneOf("0  1  2  n  (-1)  (-3)  9"), oneOf(":1  :2  :9  :n-1")]),
  oneOf(":1  :(-2)  ^  ^^  ,,  ^^[ab]  @Q  @U  @E"),
);
const expansion = fc.oneof(
  { weight: 6, arbitrary: joined(["${", name, operation, "}"]) },
  oneOf("${s}  ${t}  ${g}  ${e}  $@  $*  ${#w}  ${#a[@]}  ${!a[@]}  ${#a[1]}  $((n*2))  $(echo $s)  `echo '$t'`"),
);
const part = fc.oneof(
  expansion,
  joined(['"', oneOf(String.raw`-  \$  \a  '  *`), expansion, '"']),
  joined(['"', expansion, '"']),
  oneOf(String.raw`x  ''  ""  'a b'  \;  $'\t'  *.txt  d/*  ?b  .*  [ab]*  {a,b}  {1..3}  {,x}  =  :`),
);

/** A command that shows the fields of a word. */
export const wordCommand = joined([oneOf("IFS=$' \\t\\n'  unset IFS  IFS=:  IFS=' :'"), "; show ", some(part, 3)]);

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    oneOf(
      "0  1  2  7  -3  010  0x1f  2#101  64#_@  9223372036854775807  n  $n  u  e  i  i++  --i  b[1]  b[i&1]++  (i+=n)  (b[0]<<=2)",
    ),
    joined(
      [tie("expression"), oneOf("+  -  *  /  %  <<  >>  &  |  ^  &&  ||  <  <=  ==  !=  >  ,"), tie("expression")],
      " ",
    ),
    joined([oneOf("-  +  !  ~"), "(", tie("expression"), ")"]),
    joined([tie("expression"), "?", tie("expression"), ":", tie("expression")], " "),
  ),
}));

/** A command that evaluates an expression and shows its side effects. */
export const arithmeticCommand = joined(["i=1 b=(4 5); show $(( ", expression, " )) $i ${b[@]}"]);

const { command } = fc.letrec((tie) => {
  const list = some(tie("command"), 3, "; ");
  return {
    command: fc.oneof(
      { maxDepth: 3 },
      oneOf(`true  false  echo $? $x  x=1$x  (exit 3)  [[ $x ]]  ((0))  x=$(false)  local x=L  return 4  break  continue
        exit 5  set -e  set +e  set -o pipefail  echo $((1/0))  echo \${u?}  : <none  unset x  readonly x`),
      joined(["{ ", tie("command"), oneOf("&&  ||"), tie("command"), "; }"], " "),
      joined(["{ ! ", oneOf("true  false  (exit 3)"), "; }"]),
      joined(["if ", list, "; then ", list, "; else ", list, "; fi"]),
      joined(["for i in 1 2; do ", list, "; done"]),
      joined(["( ", list, " )"]),
      joined(["{ y=$( ", list, ' ); echo "[$y]"; }']),
      joined(["{ { ", list, "; } | cat; }"]),
      joined(["{ f() { ", list, "; }; f; }"]),
      joined(["case $x in 1*) ", list, oneOf(";;  ;&  ;;&"), " *) ", list, ";; esac"]),
    ),
  };
});

/** A script of nested commands that fail, jump and exit. */
export const flowCommand = joined([
  oneOf(":  set -e  trap 'echo exit $?' EXIT"),
  "; ",
  some(command, 3, "; "),
  "; echo end $?",
]);

const field = oneOf(String.raw`a  b\ c  :  ::  ,  \\  \:  é  \t`);

/** A command that reads a line into variables. */
export const readCommand = joined([
  "printf '",
  fc.array(fc.oneof(field, fc.constant(" ")), { maxLength: 7 }).map((all) => all.join("")),
  oneOf(String.raw`\n  \nmore\n  x`),
  "' | { ",
  oneOf("IFS=  IFS=:  IFS=': '  IFS=',:'  o="),
  " read ",
  oneOf("-r  -s  -rn3  -N2  -d:  -rd ''"),
  " ",
  oneOf("x  x y  x y v  -a x  --"),
  '; show $? "${x[@]}" "$y" "$v" "$REPLY"; cat; }',
]);

/** A call of `printf`. */
export const printfCommand = joined([
  "printf '",
  some(
    joined([
      "%",
      oneOf("-  0  +  #  -0  '\\''"),
      oneOf("1  6  *"),
      oneOf(".0  .2  l"),
      oneOf("s  d  x  o  u  f  e  g  c  b  q"),
      "|",
    ]),
    2,
  ),
  "' ",
  some(oneOf(String.raw`0  -1  12  2.5  0x1f  010  "'a"  abc  ''  'a b'  é  'a\tb'  1e3`), 4, " "),
  '; echo " $?"',
]);

/** A test with `[` or `[[`. */
export const testCommand = fc.oneof(
  joined(
    [
      "[",
      some(oneOf(String.raw`!  \(  \)  -a  -o  -n  -z  -f  -d  =  !=  -lt  -eq  ''  1  2  a.txt  d`), 5, " "),
      "]; echo $?",
    ],
    " ",
  ),
  joined(["[[", oneOf("$s  $p  $w  $e  ab  '*'"), oneOf("==  !="), pattern, "]]; echo $?"], " "),
  joined([
    "[[ $p$s =~ ",
    some(oneOf(String.raw`a  .  .*  ^  b+  (a|c)  (\.[a-z])+  "*"  \*  '.d'  [[:space:]]  [^/]*  $s  "$g"  (x)?`), 3),
    ' ]]; show $? "${BASH_REMATCH[@]}"',
  ]),
);
