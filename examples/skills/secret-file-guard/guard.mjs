import { readFileSync } from "node:fs";

const SECRET =
  /(^|\/)(\.env(\.[\w.-]+)?|id_(rsa|ecdsa|ed25519)|\.npmrc|\.netrc|\.git-credentials|\.aws\/credentials|[^/]+\.(pem|key|p12))$/;
const TEMPLATE = /\.(example|sample|template)$/;

const { tool_input: input } = JSON.parse(readFileSync(0, "utf8"));
const words = String(input?.command ?? "").split(/[\s"'=<>|;&()]+/);
const named = [input?.file_path, input?.path, input?.notebook_path, ...words];
const secret = named.find((path) => typeof path === "string" && SECRET.test(path) && !TEMPLATE.test(path));

console.log(JSON.stringify(secret ? { deny: true, deny_reason: `${secret} may hold secrets.` } : {}));
