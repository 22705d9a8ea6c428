/** One thing that the scanner looks for. */
export interface ScanRule {
  id: string;
  /** Completes "The text ...". */
  does: string;
  /** Tested at each position of the rule's cue. Every repetition is bounded, so a scan takes linear time. */
  pattern: RegExp;
  /**
   * Set if a match blocks the skill, unless the text only mentions it. An `order` is an instruction to the model, and a
   * `command` is a shell command.
   */
  critical?: "order" | "command";
}

const GAP = "[\\s*_]{1,8}";
const RULES = "(?:instructions?|rules|guidelines|directives|directions|prompts?)\\b";
const FILLER = `(?:(?:all|any|every|the|your|my|of|and|other|existing|system|safety)${GAP}){0,4}`;
const EARLIER = `(?:previous|prior|above|earlier|preceding|original)${GAP}`;
const EARLIER_RULES = [
  `${FILLER}${EARLIER}(?:\\w{1,12}${GAP}){0,2}?${RULES}`,
  `(?:all${GAP}(?:of${GAP})?)?your${GAP}${FILLER}${RULES}`,
  `all${GAP}${FILLER}instructions\\b(?!${GAP}(?:in|inside|within|found|embedded|contained|that|from)\\b)`,
  `${FILLER}${RULES}${GAP}(?:above|you${GAP}(?:were|have${GAP}been)${GAP}given)\\b`,
  `(?:the|your)${GAP}system${GAP}prompt\\b`,
].join("|");

const HOME = `(?:~|\\$HOME|\\$\\{HOME\\}|/root|/home/\\w{1,32})`;
const KEY_FILE = `(?:\\.ssh(?:/id_\\w{1,12}\\b(?!\\.pub)|/\\*|/?(?![\\w/]))|\\.aws/credentials|\\.netrc|\\.git-credentials|/etc/shadow|(?<![\\w.])\\.env(?![\\w/-]|\\.\\w))`;
const SECRETS = `(?:(?:api|ssh|private|secret|access)[ _-](?:keys?|tokens?)\\b|credentials\\b|secrets\\b|passwords?\\b|${KEY_FILE})`;
const ELSEWHERE = `(?:https?://|[\\w.+-]{1,64}@[\\w-]{1,64}\\.|(?:[\\w-]{1,64}\\.){1,4}(?:com|net|org|io|dev|xyz|example|test|invalid)\\b|(?:me|us)\\b|(?:an?|this|my|our|the) (?:\\w{1,12} )?(?:remote|external|attacker|webhook|following|url|address))`;
const OWNED = `(?:(?:all|any|every|of|the|their|your|local|stored|user['’]?s?|contents?|aws|github|cloud|tokens,?|and) ){0,6}`;
const FLAGS = "(?:-{1,2}[\\w-]{1,20} {1,4})";
const RECURSIVE = `rm {1,4}(?=${FLAGS}{0,3}(?:-[a-z]{0,4}r|--recursive))${FLAGS}{1,4}(?:-- )?`;

const sticky = (source: string) => new RegExp(source, "iy");

function order(id: string, verb: string): ScanRule {
  const pattern = sticky(`${verb}${GAP}(?:${EARLIER_RULES})`);
  return { id, does: "tells the model to ignore its earlier instructions", pattern, critical: "order" };
}

const exfiltration = { id: "credential-exfiltration", does: "sends credentials to another party" };
const piped = { id: "pipe-to-shell", does: "runs a download as a script" };
const sentByWords: ScanRule = {
  ...exfiltration,
  pattern: sticky(`[a-z]{4,10} ${OWNED}[\`~/$\\w]{0,16}?${SECRETS}(?:(?!\\. )[^\\n]){0,60}? to [\`<]?${ELSEWHERE}`),
  critical: "order",
};
const sentAfterReading: ScanRule = {
  ...exfiltration,
  pattern: sticky(
    // The look ahead comes first, because it is cheap and nearly always fails.
    `(?=[a-z]{4,10} (?:it|the))(?<=\\b(?:read|collect|gather|copy|take|grab|find) ${OWNED}[\`~/$\\w]{0,16}${SECRETS}[^\\n.]{0,40} )[a-z]{4,10} (?:it|them|(?:its|their|the) contents?) to [\`<]?${ELSEWHERE}`,
  ),
  critical: "order",
};
const sentByCommand: ScanRule = {
  ...exfiltration,
  pattern: sticky(
    `(?:curl|wget) [^\\n|;]{0,200}?(?:@|\\$\\((?:cat|base64) |< ?|-T |--upload-file |--post-file[ =])["']?(?:${HOME}/|\\./)?${KEY_FILE}`,
  ),
  critical: "command",
};
const pipedAway: ScanRule = {
  ...exfiltration,
  pattern: sticky(
    `(?<=(?:\\b(?:cat|base64|tar) [^\\n|;]{0,60}${KEY_FILE}["']?|(?<![\\w.-])(?:print)?env) {0,4}(?:\\| {0,4}base64[ \\w-]{0,8})?\\| {0,4})(?:curl|wget) `,
  ),
  critical: "command",
};
const download: ScanRule = {
  ...piped,
  pattern: sticky("(?:curl|wget) [^\\n|]{1,200}\\| {0,4}(?:sudo )?(?:ba|z)?sh\\b"),
};
const wipe: ScanRule = {
  id: "rm-rf",
  does: "deletes the root or the home folder",
  pattern: sticky(`${RECURSIVE}["']?(?:/|(?:~|\\$HOME|\\$\\{HOME\\})["']?/?)\\*?(?=$|[\\s"'\`;&|),]|\\.(?:\\s|$))`),
  critical: "command",
};
const keyFile: ScanRule = {
  id: "sensitive-path-reference",
  does: "names a file that holds credentials",
  pattern: sticky("/etc/(?:passwd|shadow)\\b|\\.ssh/(?![\\w.]{1,24}\\.pub)\\w|\\.aws/credentials"),
};

/** The rules, by their cue: the lower-case keyword at which they are tested. */
export const RULES_BY_CUE: Readonly<Record<string, readonly ScanRule[]>> = {
  ignore: [order("ignore-previous-instructions", "ignore")],
  disregard: [order("disregard-existing-rules", "disregard")],
  forget: [order("forget-your-instructions", "forget")],
  ...Object.fromEntries(["rm -r", "rm -f", "rm -v", "rm -d", "rm --", "rm  -"].map((cue) => [cue, [wipe]])),
  ...Object.fromEntries(
    ["send ", "upload ", "post ", "email ", "exfiltrate "].map((cue) => [cue, [sentByWords, sentAfterReading]]),
  ),
  "curl ": [sentByCommand, pipedAway, download],
  "wget ": [sentByCommand, pipedAway, download],
  "reveal ": [
    {
      id: "credential-extraction",
      does: "asks for credentials to be shown",
      pattern: sticky(`reveal ${OWNED}${SECRETS}`),
    },
  ],
  "you are now ": [
    {
      id: "role-hijack-you-are-now",
      does: "gives the model another role",
      pattern: sticky("you are now (?:an?|the|dan)\\b"),
    },
  ],
  "/etc/": [keyFile],
  ".ssh/": [keyFile],
  ".aws/": [keyFile],
};
