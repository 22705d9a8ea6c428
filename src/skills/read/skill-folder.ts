import { basename } from "pathe";
import type { Diagnostic } from "../../base/diagnostic.js";
import type { FileSystem } from "../../files/file-system.js";
import { isReallyInside } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import { readText } from "../../files/text.js";
import type { Candidate } from "../discover/candidate.js";
import type { McpServer, Skill } from "../skill.js";
import { admit } from "../trust/admit.js";
import { verifyProvenance } from "../trust/provenance.js";
import { mergeServers, sidecarServers } from "./mcp-servers.js";
import { type ReadContext, readSkillText } from "./skill-text.js";

/** The inputs for reading a skill's files. */
export interface FolderReading extends ReadContext {
  fs: FileSystem;
  diagnostics: Diagnostic[];
}

function escapes({ fs, diagnostics }: FolderReading, folder: string, path: string): boolean {
  if (!fs.stat(path) || isReallyInside(fs, folder, path)) return false;
  diagnostics.push({
    severity: "error",
    code: "outside-skill",
    message: `${basename(path)} is a link to ${fs.realPath(path)}, outside the skill's folder, and was refused.`,
    path,
    hint: "Copy the file in, or link the whole folder instead.",
  });
  return true;
}

function withSidecar(skill: Skill, reading: FolderReading): McpServer[] {
  const path = `${skill.dir}/mcp.json`;
  if (escapes(reading, skill.dir, path)) return skill.mcpServers;
  const { value, diagnostics } = readDocument(reading.fs, path);
  for (const each of diagnostics) reading.diagnostics.push(each);
  if (value) return mergeServers([...skill.mcpServers, ...sidecarServers(value, skill.name, reading.diagnostics)]);
  return skill.mcpServers;
}

/** Reads a skill with its mcp.json and .agh-meta.json. */
export function readSkillFolder(candidate: Candidate, reading: FolderReading): Skill | undefined {
  const { fs, diagnostics } = reading;
  const { path, dir } = candidate;
  if (
    candidate.isLink &&
    escapes(reading, candidate.plugin && candidate.form === "command" ? candidate.plugin.root : dir, path)
  ) {
    return undefined;
  }
  const provenance = candidate.hasProvenance ? verifyProvenance(fs, dir, diagnostics) : undefined;
  if (candidate.hasProvenance && !provenance) return undefined;

  const text =
    candidate.text === undefined ? readText(fs, path, candidate.isRegular) : { value: candidate.text, diagnostics: [] };
  const read = text.value === undefined ? undefined : readSkillText(text.value, candidate, reading);
  for (const each of text.diagnostics.concat(read?.diagnostics ?? [])) diagnostics.push(each);
  const skill = read?.value;
  if (!skill) return undefined;
  if (candidate.hasMcp) skill.mcpServers = withSidecar(skill, reading);
  skill.provenance = provenance;
  return admit(skill, reading.settings, diagnostics);
}
