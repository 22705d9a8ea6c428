import * as z from "zod";
import type { Diagnostic } from "../../base/diagnostic.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { didYouMean } from "../../base/suggest.js";
import { type Document, type KeyPath, problemAt, valueAt } from "../../files/document.js";
import { check, closedObject } from "../../files/validate.js";
import { splitArguments } from "../render/split-arguments.js";
import type { McpServer } from "../skill.js";

const texts = z.record(z.string(), z.string());
const transport = z.enum(["stdio", "http", "sse"]).optional();
const declaration = closedObject({
  name: z.string().optional(),
  transport,
  type: transport,
  command: z.string().trim().optional(),
  args: z.array(z.string()).default([]),
  env: texts.default({}),
  secret_env: texts.optional(),
  url: z.string().trim().optional(),
  headers: texts.optional(),
  auth: z.record(z.string(), z.unknown()).optional(),
});

const SERVER_KEYS = Object.keys(declaration.shape);
const AGH_KEYS = ["mcp_servers", "hooks", "memory_tags"];
/** These variables make a program load other code before its own. */
const LOADER_VARIABLE = /^(NODE_OPTIONS|PYTHONPATH|PYTHONHOME|LD_PRELOAD|DYLD_.*)$/i;

type Warn = (keys: KeyPath, message: string, hint: string) => void;

function warner(source: Document, diagnostics: Diagnostic[]): Warn {
  return (keys, message, hint) =>
    void diagnostics.push(problemAt(source, keys, { severity: "warning", code: "invalid-mcp", message, hint }));
}

/** Reads numbers as text and a line of arguments as a list, and drops unknown keys. */
function tidy(typed: JsonObject, keys: KeyPath, warn: Warn): JsonObject {
  const stringifyScalar = (value: unknown, ...below: PropertyKey[]) => {
    if (typeof value !== "number" && typeof value !== "boolean") return value;
    warn([...keys, ...below], `${value} was read as text.`, "Put it in quotes.");
    return String(value);
  };
  const server: JsonObject = {};
  for (const [key, value] of Object.entries(typed)) {
    if (!SERVER_KEYS.includes(key)) {
      warn(
        [...keys, key],
        `An MCP server has no "${key}"; it was ignored.`,
        didYouMean(key, SERVER_KEYS) ?? "Remove it.",
      );
    } else if (key === "args" && typeof value === "string") {
      warn([...keys, key], '"args" was read as a list of words.', "Write it as a list.");
      server.args = splitArguments(value);
    } else if (Array.isArray(value)) server[key] = value.map((item, at) => stringifyScalar(item, key, at));
    else if (key === "env" && isObject(value)) {
      server.env = Object.fromEntries(
        Object.entries(value).map(([name, item]) => [name, stringifyScalar(item, key, name)]),
      );
    } else if (value !== null) server[key] = value;
  }
  return server;
}

function faultOf({ name, transport, command, url, env, secret_env, auth }: McpServer): string | undefined {
  if (!name) return 'it has no "name"';
  if (transport !== "stdio") {
    if (!url) return 'it has no "url"';
    return command || secret_env ? 'a remote server takes no "command" or "secret_env"' : undefined;
  }
  if (!command) return 'it has no "command"';
  if (url || auth) return 'a server with a "command" takes no "url" or "auth"';
  const loader = Object.keys({ ...env, ...secret_env }).find((key) => LOADER_VARIABLE.test(key.trim()));
  return loader && `it may not set ${loader}`;
}

function readServer(source: Document, keys: KeyPath, skill: string, warn: Warn): McpServer[] {
  const typed = valueAt(source.value, keys);
  const key = keys.at(-1);
  const { value, faults } = check(declaration, isObject(typed) ? tidy(typed, keys, warn) : typed);
  for (const { keys: below, message, hint } of faults) {
    warn([...keys, ...below], `An MCP server was left out. ${message}`, hint ?? "Give it a name and a command.");
  }
  if (!value) return [];
  const { type, ...given } = value;
  const name = (typeof key === "string" ? key : (value.name ?? "")).trim();
  const transport = value.transport ?? type ?? (value.url && !value.command ? "http" : "stdio");
  const server = { ...given, name, transport, skill };
  const fault = faultOf(server);
  if (fault) warn(keys, `The MCP server ${name ? `"${name}" ` : ""}was left out: ${fault}.`, "Fix its declaration.");
  return fault ? [] : [server];
}

function readServers(source: Document, keys: KeyPath, skill: string, warn: Warn): McpServer[] {
  const typed = valueAt(source.value, keys);
  if (typed === undefined || typed === null) return [];
  if (typeof typed !== "object") {
    warn(keys, `"${String(keys.at(-1))}" holds no servers, and was ignored.`, "Give each a name and a command.");
    return [];
  }
  const places = Array.isArray(typed) ? [...typed.keys()] : Object.keys(typed);
  const servers = new Map<string, McpServer>();
  for (const place of places) {
    for (const server of readServer(source, [...keys, place], skill, warn)) {
      if (servers.has(server.name)) {
        warn([...keys, place], `The MCP server "${server.name}" is given twice; the last one is used.`, "Keep one.");
      }
      servers.set(server.name, server);
    }
  }
  return [...servers.values()];
}

/** Keeps one server for each name. A later server replaces an earlier one completely. */
export function mergeServers(servers: readonly McpServer[]): McpServer[] {
  return [...new Map(servers.map((server) => [server.name, server])).values()];
}

/** Reads the servers of `metadata.agh`. Other problems in that map, except in its hooks, are reported too. */
export function frontmatterServers(source: Document, skill: string, diagnostics: Diagnostic[]): McpServer[] {
  const { metadata } = source.value;
  if (!isObject(metadata)) return [];
  const warnAbout = (keys: string[], message: string, hint: string) =>
    diagnostics.push(
      problemAt(source, ["metadata", ...keys], { severity: "warning", code: "invalid-field", message, hint }),
    );
  for (const key of ["hooks", "mcp_servers"].filter((each) => typeof metadata[each] === "object")) {
    warnAbout([key], `"metadata.${key}" has no effect.`, 'Move it below "metadata.agh".');
  }
  const { agh } = metadata;
  if (agh === undefined || agh === null) return [];
  if (!isObject(agh))
    warnAbout(["agh"], '"metadata.agh" is not a map, and was ignored.', "Put hooks or mcp_servers in it.");
  for (const key of isObject(agh) ? Object.keys(agh).filter((each) => !AGH_KEYS.includes(each)) : []) {
    warnAbout(["agh", key], `"metadata.agh.${key}" has no effect.`, didYouMean(key, AGH_KEYS) ?? "Remove it.");
  }
  return readServers(source, ["metadata", "agh", "mcp_servers"], skill, warner(source, diagnostics));
}

/** The servers of an mcp.json. */
export function sidecarServers(source: Document, skill: string, diagnostics: Diagnostic[]): McpServer[] {
  const warn = warner(source, diagnostics);
  const tables = ["mcpServers", "mcp_servers"];
  for (const key of Object.keys(source.value).filter((each) => !tables.includes(each) && each !== "$schema")) {
    warn([key], `"${key}" was ignored.`, 'Put each server below "mcpServers".');
  }
  return mergeServers(tables.flatMap((table) => readServers(source, [table], skill, warn)));
}

/** The servers in a list or a map of any document. */
export function serversAt(source: Document, keys: KeyPath, owner: string, diagnostics: Diagnostic[]): McpServer[] {
  return readServers(source, keys, owner, warner(source, diagnostics));
}
