const TYPES = ["feat", "fix", "docs", "test", "refactor", "chore"];
const CONVENTIONAL = new RegExp(`^(${TYPES.join("|")})(\\(.+\\))?!?: \\S`);

const { command = "" } = JSON.parse(process.env.TOOL_INPUT || "{}");
const subject = /\bgit commit\b.*? -a?m *(["'])([^$].*?)(\1|$)/m.exec(command)?.[2];

// In this dialect, any exit code other than 0 denies the call.
function refuse(why) {
  console.error(`"${subject}" ${why}.`);
  process.exit(1);
}

if (subject && !CONVENTIONAL.test(subject)) refuse(`must start with a type: ${TYPES.join(", ")}`);
if (subject?.length > 72) refuse("is over 72 characters");
