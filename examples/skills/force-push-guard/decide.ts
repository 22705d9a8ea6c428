// AssemblyScript: the guard's rule. It takes the payload as JSON, and returns the hook output as JSON.

/** The payload's "command", still JSON-escaped. Inside a JSON string the key's quotes would be escaped too. */
function commandOf(payload: string): string {
  const key = '"command":"';
  const start = payload.indexOf(key);
  if (start < 0) return "";
  let end = start + key.length;
  while (end < payload.length && payload.charAt(end) !== '"') end += payload.charAt(end) === "\\" ? 2 : 1;
  return payload.slice(start + key.length, end);
}

function forces(word: string): bool {
  if (word.startsWith("--")) return word === "--force";
  return word.startsWith("+") || (word.startsWith("-") && word.includes("f"));
}

function isForcePush(command: string): bool {
  const spaced = command.replaceAll("\\n", ";").replaceAll("&", ";").replaceAll("|", ";").replaceAll(";", " ; ");
  const words = spaced.split(" ");
  let inGit = false;
  let inPush = false;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (inPush && forces(word)) return true;
    inGit = word !== ";" && (inGit || word === "git");
    inPush = inGit && (inPush || word === "push");
  }
  return false;
}

export function decide(payload: string): string {
  const denial = '{"deny":true,"deny_reason":"A force push overwrites shared history. Use --force-with-lease."}';
  return isForcePush(commandOf(payload)) ? denial : "{}";
}
