/** A range of a Markdown body. The regions of a body are in order and cover all of it. */
export interface Region {
  /** `span` is inline code, `fence` is a code block, and `command` is an inline command with its delimiters. */
  kind: "prose" | "span" | "fence" | "command";
  start: number;
  end: number;
  /** The text of a command. */
  script?: string;
}

const FENCE = /^((?:[ \t>]|[-*+] |\d{1,9}[.)] ){0,40})(`{3,}|~{3,})(.*)$/;

/** The code spans and inline commands of one line, as CommonMark pairs its backticks. */
function spansOf(line: string, offset: number): Region[] {
  const runs = Array.from(line.matchAll(/`+/g), ({ index, 0: run }) => ({ index, length: run.length, closer: -1 }));
  const nextOfLength = new Map<number, number>();
  for (const [at, run] of [...runs.entries()].reverse()) {
    run.closer = nextOfLength.get(run.length) ?? -1;
    nextOfLength.set(run.length, at);
  }
  const spans: Region[] = [];
  for (let at = 0; at < runs.length; at++) {
    const opener = runs[at];
    const closer = opener && runs[opener.closer];
    if (!opener || !closer || line[opener.index - 1] === "\\") continue;
    const script = line.slice(opener.index + opener.length, closer.index);
    const isCommand = opener.length === 1 && /^\s?!$/.test(line.slice(Math.max(0, opener.index - 2), opener.index));
    const [start, end] = [offset + opener.index, offset + closer.index + closer.length];
    spans.push(
      isCommand && script.trim() ? { kind: "command", start: start - 1, end, script } : { kind: "span", start, end },
    );
    at = opener.closer;
  }
  return spans;
}

/** Splits a body into prose, code and inline commands. An unclosed fence extends to the end, and is never executed. */
export function regionsOf(body: string): Region[] {
  const regions: Region[] = [];
  let covered = 0;
  const add = (region: Region) => {
    if (region.start > covered) regions.push({ kind: "prose", start: covered, end: region.start });
    if (region.end > region.start) regions.push(region);
    covered = region.end;
  };
  let open: { marks: string; start: number; runs: boolean; content: number; indent: number } | undefined;
  let offset = 0;
  for (const line of body.split("\n")) {
    const [, lead = "", marks, info = ""] =
      line.includes("```") || line.includes("~~~") ? (FENCE.exec(line) ?? []) : [];
    const end = offset + line.length;
    if (open) {
      if (marks?.startsWith(open.marks) && !info.trim() && /^[\s>]*$/.test(lead) && lead.length < open.indent + 4) {
        const script = body.slice(open.content, offset).trim();
        add(
          open.runs ? { kind: "command", start: open.start, end, script } : { kind: "fence", start: open.start, end },
        );
        open = undefined;
      }
    } else if (marks && !(marks[0] === "`" && info.includes("`"))) {
      const runs = marks[0] === "`" && info.trim() === "!" && !lead.includes(">");
      open = { marks, start: offset + lead.length, runs, content: end + 1, indent: lead.length };
    } else if (line.includes("`")) for (const span of spansOf(line, offset)) add(span);
    offset = end + 1;
  }
  add({ kind: "fence", start: open?.start ?? body.length, end: body.length });
  return regions;
}
