// Cloudflare's limits. Local workerd enforces none of them, so without these checks they would show only after a deploy.
import { BlockList, isIP } from "node:net";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import { formatDuration } from "../../src/base/duration.js";
import { SkillrigError } from "../../src/base/errors.js";
import { DEFAULT_LIMITS, MIB } from "../../src/execution/executor.js";
import { DEFAULT_TIMEOUT_MS, type HookDeclaration } from "../../src/hooks/declaration.js";
import type { Snapshot } from "../../src/runtime/snapshot.js";
import type { Bundled } from "./collection.js";

/** The size of a worker, uncompressed. There is no limit on the compressed size. */
const WORKER_BYTES = 64 * MIB;
/** The memory of one instance, which the gateway and all running hooks share. */
const MEMORY_MIB = 128;
/** How long work may go on after the response. */
const WAIT_UNTIL_MS = 30_000;

const PRIVATE_NAME = /(^|\.)(localhost|local|internal|home\.arpa)\.?$|^[^.]+$/;
const PRIVATE_RANGES = [
  "0.0.0.0/8",
  "10.0.0.0/8",
  "100.64.0.0/10",
  "127.0.0.0/8",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.168.0.0/16",
  "::/127",
  "fc00::/7",
  "fe80::/10",
];

/** Returns the host of a URL, if only a machine or its own network can reach it. */
function privateHostOf(url: string): string | undefined {
  if (!URL.canParse(url)) return undefined;
  const host = new URL(url).hostname.replace(/^\[|\]$/g, "");
  if (!isIP(host)) return PRIVATE_NAME.test(host) ? host : undefined;
  const familyOf = (address: string) => (isIP(address) === 6 ? "ipv6" : "ipv4");
  const ranges = new BlockList();
  for (const [address = "", bits] of PRIVATE_RANGES.map((range) => range.split("/")))
    ranges.addSubnet(address, Number(bits), familyOf(address));
  return ranges.check(host, familyOf(host)) ? host : undefined;
}

function hookProblems(hook: HookDeclaration, severity: Diagnostic["severity"]): Diagnostic[] {
  const { name, handler, mode, timeoutMs, protocol, origin } = hook;
  const at = { code: "bundle", path: origin.path, line: origin.line } as const;
  const problems: Diagnostic[] = [];
  const host = handler.kind === "http" && privateHostOf(handler.url);
  if (host) {
    const message = `The hook "${name}" calls ${host}, which a deployed worker cannot reach.`;
    problems.push({ ...at, severity, message, hint: "Give it a public URL, or serve it from Node." });
  }
  // A hook that keeps the default timeout shows no sign that it needs so long.
  if (mode === "async" && timeoutMs > WAIT_UNTIL_MS && timeoutMs !== DEFAULT_TIMEOUT_MS[protocol]) {
    const limit = formatDuration(WAIT_UNTIL_MS);
    const message = `The async hook "${name}" may run for ${formatDuration(timeoutMs)}, but Cloudflare ends it ${limit} after the response.`;
    const hint = `Set its timeout to ${limit} or less, or hand the long work to another service.`;
    problems.push({ ...at, severity: "warning", message, hint });
  }
  return problems;
}

function settingProblems({ settings, configFiles, locations }: Snapshot, severity: Diagnostic["severity"]) {
  const at = { code: "bundle", path: configFiles.at(-1) ?? locations.workspace } as const;
  const problems = settings.sandbox.grants
    .flatMap(({ urls }) => urls.filter(privateHostOf))
    .map(
      (url): Diagnostic => ({
        ...at,
        severity: "warning",
        message: `A hook is granted ${url}, which a deployed worker cannot reach.`,
        hint: "Grant a public URL, or serve that hook from Node.",
      }),
    );
  const [allowed, usual] = [settings.sandbox.memory_mib, DEFAULT_LIMITS.memoryBytes / MIB];
  if (allowed > usual) {
    problems.push({
      ...at,
      severity: allowed >= MEMORY_MIB ? severity : "warning",
      message: `sandbox.memory_mib is ${allowed}, but a whole worker has only ${MEMORY_MIB} MB. A hook that uses so much can end the worker, with all its guards.`,
      hint: `Set it to ${usual} or less.`,
    });
  }
  return problems;
}

/** Reports the hooks and settings that cannot work on Cloudflare. `severity` is for those that are sure to fail. */
export function beyondLimits(loaded: Snapshot, severity: Diagnostic["severity"]): Diagnostic[] {
  return [
    ...loaded.hooks.all.filter(({ dormant }) => !dormant).flatMap((hook) => hookProblems(hook, severity)),
    ...settingProblems(loaded, severity),
  ];
}

/** Throws if a worker of this many bytes is too large to deploy. The error names the largest of its `files`. */
export function assertDeployableSize(bytes: number, files: Readonly<Record<string, Bundled>>): void {
  if (bytes <= WORKER_BYTES) return;
  const size = (count: number) => `${(count / MIB).toFixed(1)} MiB`;
  const largest = Object.entries(files)
    .map(([path, file]) => ({ path, length: "link" in file ? 0 : file.content.length }))
    .sort((a, b) => b.length - a.length)
    .slice(0, 3)
    .map(({ path, length }) => `${path} (${size(length)})`);
  throw new SkillrigError(
    "BAD_INPUT",
    `Nothing was bundled. The worker would be ${size(bytes)}, and Cloudflare's limit is ${WORKER_BYTES / MIB} MiB.`,
    `Move large files out of the skills' folders, or choose fewer skills with --dir. The largest files in the bundle are ${largest.join(", ")}.`,
  );
}
