const names = (list: string) => list.trim().split(/\s+/);

/** The options of `set -o` that have a letter, in the order of `$-`. */
export const LETTERS = new Map(
  names(`a:allexport b:notify e:errexit f:noglob h:hashall k:keyword m:monitor n:noexec p:privileged t:onecmd u:nounset
    v:verbose x:xtrace B:braceexpand C:noclobber E:errtrace H:histexpand P:physical T:functrace`).map((pair) => [
    pair.slice(0, 1),
    pair.slice(2),
  ]),
);

/** All options of `set -o`. */
export const SET_OPTIONS = [
  ...LETTERS.values(),
  ...names("emacs history ignoreeof interactive-comments nolog pipefail posix vi"),
].sort();

/** All options of `shopt`. */
export const SHOPT_OPTIONS = names(`
  autocd assoc_expand_once cdable_vars cdspell checkhash checkjobs checkwinsize cmdhist compat31 compat32 compat40
  compat41 compat42 compat43 compat44 complete_fullquote direxpand dirspell dotglob execfail expand_aliases extdebug
  extglob extquote failglob force_fignore globasciiranges globskipdots globstar gnu_errfmt histappend histreedit
  histverify hostcomplete huponexit inherit_errexit interactive_comments lastpipe lithist localvar_inherit
  localvar_unset login_shell mailwarn no_empty_cmd_completion nocaseglob nocasematch noexpand_translation nullglob
  patsub_replacement progcomp progcomp_alias promptvars restricted_shell shift_verbose sourcepath varredir_close
  xpg_echo`);

/** The options of both kinds that are on when a shell starts. */
export const DEFAULT_OPTIONS: ReadonlySet<string> = new Set(
  names(`braceexpand hashall interactive-comments checkwinsize cmdhist complete_fullquote extquote force_fignore
    globasciiranges globskipdots hostcomplete interactive_comments patsub_replacement progcomp promptvars sourcepath`),
);

/** Options that would change what a script does, and that we do not implement. Changing one is a named gap. */
export const LACKING_OPTIONS = new Set(
  names(`keyword onecmd verbose posix history assoc_expand_once cdable_vars compat31 compat32 compat40 compat41 compat42
    compat43 compat44 execfail extdebug extquote localvar_inherit localvar_unset varredir_close`),
);
