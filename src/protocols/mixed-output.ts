// Output that is not one JSON object: an answer among log lines, JSON that is broken, or JSON that was cut.
import type { JsonObject } from "../base/json.js";
import { TRUNCATION_MARKER } from "../execution/capture.js";
import { embeddedObjects } from "./answer.js";
import { looseObjects } from "./loose-json.js";
import type { HookAnswer, HookLapse, HookOutput } from "./protocol.js";

const ANSWER_KEY = /decision|hook_?specific|continue|deny|permission/i;

const BROKEN: HookLapse = {
  cause: "printed an answer that is not valid JSON",
  fix: "Build the answer with a JSON library or jq, and print it as UTF-8.",
};

const AMONG_LOGS = "Its answer came with other text on stdout. Print logs to stderr.";

function strongest(answers: HookAnswer[]): HookAnswer | undefined {
  return ["deny", "defer", "ask"].flatMap((wanted) => answers.filter(({ decision }) => decision === wanted))[0];
}

/** The strongest objection (deny, defer or ask) in such output. `read` is the protocol's reader of one object. */
export function objectionInOutput(
  { stdout, stdoutEnd = "", truncated }: HookOutput,
  read: (answer: JsonObject) => HookAnswer,
): HookAnswer | undefined {
  const start = truncated ? stdout.slice(0, -TRUNCATION_MARKER.length) : stdout;
  const exact = strongest([start.trim(), stdoutEnd].flatMap(embeddedObjects).map(read));
  // The cut is usually inside a long reason, and the keys that follow it are in the end.
  const guessed = strongest(looseObjects(start + stdoutEnd).map(read));
  const objection = strongest([exact ?? {}, guessed ?? {}]);
  if (!objection) return undefined;
  if (objection === exact) return { ...exact, warnings: [AMONG_LOGS] };
  const { decision, reason, halt } = objection;
  const problem = truncated ? "was cut at the output cap" : "is not valid JSON";
  return { decision, reason, halt, warnings: [`Its answer ${problem}. Only its "${decision}" was used.`] };
}

/** The lapse for output that has no objection, if the output was meant as an answer and not as plain text. */
export function unreadAnswer(text: string, read: (answer: JsonObject) => HookAnswer): HookLapse | undefined {
  const exact = embeddedObjects(text);
  const last = looseObjects(text).at(-1);
  const keys = Object.keys(last ?? {});
  if (exact.some((object) => keys.every((key) => key in object))) {
    return exact.map((object) => read(object).lapse).find(Boolean);
  }
  return /^\{\s*(.{0,80}"|$)/.test(text) || keys.some((key) => ANSWER_KEY.test(key)) || (last && read(last).lapse)
    ? BROKEN
    : undefined;
}
