import { readFileSync } from "node:fs";

const SECRET =
  /(^|\/)(\.env(\.[\w.-]+)?|id_(rsa|ecdsa|ed25519)|\.npmrc|\.netrc|\.git-credentials|\.aws\/credentials|[^/]+\.(pem|key|p12))$/i;
const TEMPLATE = /\.(example|sample|template)$/i;
const PATCH = /(?<!.)\s*(apply_patch\b[^\n]*\n)?\*\*\* Begin Patch\r?\n.*?^\*\*\* End Patch/ms;

const { tool_input: input } = JSON.parse(readFileSync(0, "utf8"));
// A patch names its files on the lines that start with ***. Its other lines are code, such as `event.key`.
const command = String(input?.command ?? "").replace(PATCH, (patch) => patch.replace(/^[-+ @].*/gm, ""));
const words = command.split(/[\s"'=<>|;&()]+/);
const named = [input?.file_path, input?.path, input?.notebook_path, input?.glob, ...words];
const isSecret = (path) => SECRET.test(path.replaceAll("\\", "/")) && !TEMPLATE.test(path);
const secret = named.find((path) => typeof path === "string" && isSecret(path));

console.log(JSON.stringify(secret ? { deny: true, deny_reason: `${secret} may hold secrets.` } : {}));
