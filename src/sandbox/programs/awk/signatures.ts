/**
 * The parameters of the built-in functions, a letter for each: `s` a scalar, `r` a regular expression, `a` an array,
 * `v` either a scalar or an array, `p` a place to assign to. A capital is optional, and `*` is any number of scalars.
 */
const SIGNATURES = {
  and: "ss*",
  asort: "aAS",
  asorti: "aAS",
  atan2: "ss",
  close: "sS",
  compl: "s",
  cos: "s",
  exp: "s",
  fflush: "S",
  gensub: "rssS",
  gsub: "rsP",
  index: "ss",
  int: "s",
  isarray: "v",
  length: "V",
  log: "s",
  lshift: "ss",
  match: "srA",
  mktime: "sS",
  or: "ss*",
  patsplit: "saRA",
  rand: "",
  rshift: "ss",
  sin: "s",
  split: "saRA",
  sprintf: "s*",
  sqrt: "s",
  srand: "S",
  strftime: "SSS",
  strtonum: "s",
  sub: "rsP",
  substr: "ssS",
  system: "s",
  systime: "",
  tolower: "s",
  toupper: "s",
  typeof: "v",
  xor: "ss*",
};

/** The name of a built-in function. */
export type BuiltinName = keyof typeof SIGNATURES;

/** The letters of a built-in function's parameters, or `undefined` for any other name. */
export function signatureOf(name: string): string | undefined {
  return Object.hasOwn(SIGNATURES, name) ? SIGNATURES[name as BuiltinName] : undefined;
}
