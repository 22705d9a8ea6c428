import { PROFILES } from "../../../src/skills/read/field-table.js";
import type { McpServer } from "../../../src/skills/skill.js";
import { ProblemList } from "../editor/problems.js";
import type { HookSummary, SkillSummary } from "../engine/overview.js";
import { Badge, count, Disclosure, Fact } from "../parts/basics.js";
import { Place } from "../parts/context.js";
import { Icon } from "../parts/icon.js";

const NAMES = {
  agentskills: "Agent Skills",
  "claude-code": "Claude Code",
  skillkit: "SkillKit",
  agh: "AGH",
  marketplace: "Marketplace",
};

/** A server's address. Its `env` and headers may hold secrets, and are not shown. */
export const addressOf = ({ url, command, args }: McpServer) => url ?? [command, ...args].join(" ");

function trustOf({ provenance, hooksBlocked, mcpBlocked }: SkillSummary): string {
  if (!provenance) return "Trusted. It has no marketplace record, so no allowlist applies.";
  const origin = `Installed from ${provenance.registry} as ${provenance.slug} ${provenance.version}, and its hash matches.`;
  const hooks = hooksBlocked ? `Its hooks are off: ${hooksBlocked}.` : "Its hooks are allowed.";
  return [origin, hooks, mcpBlocked && `Its MCP servers are off: ${mcpBlocked}.`].filter(Boolean).join(" ");
}

function Portability({ skill: { breaks, dialect, path } }: { skill: SkillSummary }) {
  const compatible = PROFILES.filter((profile) => !breaks[profile] && profile !== dialect);
  return (
    <ul class="lines">
      {compatible.length > 0 && (
        <li class="works good">
          <Icon name="check" />
          <span>Works in {compatible.map((profile) => NAMES[profile]).join(", ")}</span>
        </li>
      )}
      {PROFILES.map((profile) => {
        const reasons = breaks[profile];
        const summary = (
          <span>
            Would break in {NAMES[profile]} <span class="hint">{count(reasons?.length ?? 0, "reason")}</span>
          </span>
        );
        return (
          reasons && (
            <li key={profile} class="breaks">
              <Disclosure summary={summary}>
                {() => <ProblemList diagnostics={reasons.map((each) => ({ ...each, path }))} />}
              </Disclosure>
            </li>
          )
        );
      })}
    </ul>
  );
}

function Details({ skill, hooks }: { skill: SkillSummary; hooks: readonly HookSummary[] }) {
  const { path, source, within, shadowedBy, shadows, findings, mcpServers, mcpBlocked, requiredScope, grade } = skill;
  const own = hooks.filter((hook) => hook.path === path);
  const scoreSummary = <span>{grade.score} of 100</span>;
  return (
    <dl class="facts">
      <Fact label="Source">
        {[source, within].filter(Boolean).join(", in the ")} · <Place path={path} />
      </Fact>
      {shadowedBy && (
        <Fact label="Shadowed by">
          <Place path={shadowedBy} />
        </Fact>
      )}
      {shadows.map((other) => (
        <Fact key={other} label="Shadows">
          <Place path={other} />
        </Fact>
      ))}
      <Fact label="Trust">{trustOf(skill)}</Fact>
      {requiredScope.length > 0 && <Fact label="Needs scopes">{requiredScope.join(", ")}</Fact>}
      <Fact label="Scanner">
        {findings.length === 0 && <span class="muted">No findings</span>}
        {findings.length > 0 && (
          <ProblemList
            diagnostics={findings.map(({ id, severity, message, line }) => ({
              code: "scanner" as const,
              message,
              hint: `(${id})`,
              path,
              line,
              severity: severity === "critical" ? "error" : severity,
            }))}
          />
        )}
      </Fact>
      {own.length > 0 && (
        <Fact label="Hooks">
          <ul class="lines">
            {own.map(({ name, eventName, line, live, once, needsActive, obstacle }, at) => (
              <li key={at}>
                <Place path={path} line={line} label={name} /> on <code>{eventName}</code>{" "}
                <span class="muted">
                  {[!live && "off", needsActive && "after activation", once && "once", obstacle]
                    .filter(Boolean)
                    .join(" · ")}
                </span>
              </li>
            ))}
          </ul>
        </Fact>
      )}
      <Fact label="MCP servers">
        {mcpServers.length === 0 && <span class="muted">None</span>}
        {mcpServers.map((server) => (
          <div key={server.name}>
            <span class="name">{server.name}</span>{" "}
            <Badge tone={mcpBlocked ? "warn" : "plain"}>{mcpBlocked ? "blocked" : server.transport}</Badge>{" "}
            <code>{addressOf(server)}</code>
          </div>
        ))}
      </Fact>
      <Fact label="Portability">
        <Portability skill={skill} />
      </Fact>
      <Fact label="Score">
        <Disclosure summary={scoreSummary}>
          {() => (
            <ul class="lines">
              {grade.items.map(({ asks, points, earned }) => (
                <li key={asks} class={`works ${earned > 0 ? "good" : "warn"}`}>
                  <Icon name={earned > 0 ? "check" : "cross"} />
                  <span>
                    {asks}{" "}
                    <span class="hint">
                      {earned} of {points}
                    </span>
                  </span>
                </li>
              ))}
            </ul>
          )}
        </Disclosure>
      </Fact>
    </dl>
  );
}

/** One skill: a summary line with its status, which expands to show the details. */
export function SkillCard(props: { skill: SkillSummary; hooks: readonly HookSummary[]; startOpen: boolean }) {
  const { skill, hooks, startOpen } = props;
  const { name, description, dialect, source, enabled, shadowedBy, hooksBlocked, findings, mcpServers } = skill;
  const summary = (
    <span class="skill">
      <span class="skill-head">
        <span class="name">{name}</span> <Badge tone="accent">{NAMES[dialect]}</Badge> <Badge>{source}</Badge>{" "}
        {mcpServers.length > 0 && <Badge tone="info">MCP</Badge>} {!enabled && <Badge tone="warn">disabled</Badge>}{" "}
        {shadowedBy && <Badge tone="warn">shadowed</Badge>} {hooksBlocked && <Badge tone="warn">untrusted</Badge>}{" "}
        {findings.length > 0 && <Badge tone="warn">{count(findings.length, "finding")}</Badge>}
      </span>
      <span class="skill-description">{description}</span>
    </span>
  );
  return (
    <li>
      <Disclosure summary={summary} startOpen={startOpen}>
        {() => <Details skill={skill} hooks={hooks} />}
      </Disclosure>
    </li>
  );
}
