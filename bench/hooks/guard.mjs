import { readFileSync } from "node:fs";

const { command } = JSON.parse(readFileSync(0, "utf8")).tool_input;
console.log(JSON.stringify(/git push.* (-f|--force)\b/.test(command) ? { deny: true } : {}));
