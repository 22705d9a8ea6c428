// The MCP servers that config files, agents and plugins declare. They are read on demand, because skillrig starts none.
import { dirname, join, resolve } from "pathe";
import type { Diagnostic } from "../base/diagnostic.js";
import { isObject } from "../base/json.js";
import { configFiles } from "../config/load.js";
import type { Document } from "../files/document.js";
import { isFile, isReallyInside } from "../files/paths.js";
import { readDocument } from "../files/read-document.js";
import { readAgentFile } from "../skills/read/agent-file.js";
import { mergeServers, serversAt, sidecarServers } from "../skills/read/mcp-servers.js";
import type { Caller } from "../skills/registry/access.js";
import { listMcpServers } from "../skills/registry/listing.js";
import type { McpServer, Plugin } from "../skills/skill.js";
import { manifestOf } from "./hook-sources/plugin.js";
import { isFromWorkspace } from "./hook-sources/workspace.js";
import type { Snapshot } from "./snapshot.js";

/** Who asks for the MCP servers. */
export interface McpServerOptions extends Caller {
  /** Is called for each problem in a declaration outside a skill. Those of skills are in the runtime's `diagnostics`. */
  onDiagnostic?(diagnostic: Diagnostic): void;
}

type Reading = Pick<Snapshot, "fs"> & { diagnostics: Diagnostic[] };

function documentAt({ fs, diagnostics }: Reading, path: string): Document | undefined {
  if (!isFile(fs, path)) return undefined;
  const read = readDocument(fs, path);
  diagnostics.push(...read.diagnostics);
  return read.value;
}

/** The `mcp_servers` of an AGH file, and then those of the mcp.json beside it. */
function aghServers(reading: Reading, path: string, own: Document | undefined): McpServer[] {
  const sidecar = documentAt(reading, join(dirname(path), "mcp.json"));
  return [
    ...(own ? serversAt(own, ["mcp_servers"], "", reading.diagnostics) : []),
    ...(sidecar ? sidecarServers(sidecar, "", reading.diagnostics) : []),
  ];
}

function withPluginPaths(value: unknown, plugin: Plugin): unknown {
  if (Array.isArray(value)) return value.map((item) => withPluginPaths(item, plugin));
  if (isObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withPluginPaths(item, plugin)]));
  if (typeof value !== "string") return value;
  return value.replace(/\$\{CLAUDE_PLUGIN_(ROOT|DATA)\}/g, (_, part) =>
    part === "ROOT" ? plugin.root : plugin.dataDir,
  );
}

/** The servers of a plugin's .mcp.json, and then those that its manifest names or contains. */
function pluginServers(reading: Reading, plugin: Plugin): McpServer[] {
  const { fs, diagnostics } = reading;
  const inFile = (typed: string) => {
    const path = resolve(plugin.root, typed.replace("${CLAUDE_PLUGIN_ROOT}", "."));
    const file = isFile(fs, path) && isReallyInside(fs, plugin.root, path) ? documentAt(reading, path) : undefined;
    return file ? serversAt(file, "mcpServers" in file.value ? ["mcpServers"] : [], plugin.name, diagnostics) : [];
  };
  const manifest = manifestOf(fs, plugin.root);
  const declared = manifest?.value.mcpServers ?? [];
  const ofManifest = [declared].flat().flatMap((item, at) => {
    if (typeof item === "string") return inFile(item);
    const keys = Array.isArray(declared) ? ["mcpServers", at] : ["mcpServers"];
    return manifest ? serversAt(manifest, keys, plugin.name, diagnostics) : [];
  });
  return withPluginPaths([...inFile(".mcp.json"), ...ofManifest], plugin) as McpServer[];
}

/** All servers, sorted by name. Of two with one name the later wins: config files, the agent, plugins, skills. */
export function allMcpServers(snapshot: Snapshot, { onDiagnostic, ...caller }: McpServerOptions): McpServer[] {
  const { fs, locations, skills, workspaceTrusted } = snapshot;
  const reading: Reading = { fs, diagnostics: [] };
  const isTrusted = (path: string) => workspaceTrusted || !isFromWorkspace(locations, path);
  const configs = configFiles(locations).filter(({ format, path }) => format === "agh" && isTrusted(path));
  const agents = skills.agents.filter(isTrusted).map((path) => ({ path, ...readAgentFile(fs, path) }));
  const agent = agents.findLast(({ name }) => name === caller.agent);
  const plugins = skills.plugins.filter(
    ({ enabled, untrusted, source }) => enabled && !untrusted && source !== "marketplace",
  );
  const servers = mergeServers([
    ...configs.flatMap(({ path }) => aghServers(reading, path, documentAt(reading, path))),
    ...(agent ? aghServers(reading, agent.path, agent.fields) : []),
    ...plugins.flatMap((plugin) => pluginServers(reading, plugin)),
    ...listMcpServers(snapshot, caller),
  ]);
  for (const diagnostic of reading.diagnostics) onDiagnostic?.(diagnostic);
  return servers.sort((a, b) => (a.name < b.name ? -1 : 1));
}
