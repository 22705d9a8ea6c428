import { CompletionContext } from "@codemirror/autocomplete";
import { EditorState } from "@codemirror/state";
import fc from "fast-check";
import { expect, test } from "vitest";
import { completeFile, completePayload } from "../../playground/src/editor/completion.js";
import { VOCABULARY } from "../../playground/src/engine/vocabulary.js";

const atEndOf = (doc) => new CompletionContext(EditorState.create({ doc }), doc.length, true);
const labelsOf = (result) => result?.options.map(({ label }) => label) ?? [];
const offered = (path, text) => labelsOf(completeFile(atEndOf(text), path, VOCABULARY));
const AGH = "---\nmetadata:\n  agh:\n    hooks:\n      - event: ";

test.for([
  ["SKILL.md", "---\nde", "description", "PreToolUse"],
  ["SKILL.md", "---\nmodel: ", "haiku", "model"],
  ["SKILL.md", "---\nhooks:\n  Pre", "PreToolUse", "tool.pre_call"],
  ["SKILL.md", "---\nhooks:\n  PreCompact:\n    - matcher: ", "auto", "Bash"],
  ["SKILL.md", "---\nhooks:\n  Stop:\n    - hooks:\n        - on", "once", "matcher"],
  ["SKILL.md", AGH, "task.run.pre_claim", "event"],
  ["SKILL.md", `${AGH}tool.pre_call\n        pr`, "priority", "required"],
  ["SKILL.md", `${AGH}tool.pre_call\n        matcher:\n          `, "tool_namespace", "input_class"],
  ["SKILL.md", "---\nname: a\n---\nUse $", "$ARGUMENTS", "name"],
  ["skillrig.toml", '[[hooks.declarations]]\nevent = "', "turn.end", "name"],
  ["skillrig.toml", '[[hooks.declarations]]\nevent = "turn.end"\nmatcher = { ', "input_class", "tool_name"],
  ["skillrig.toml", "[skills]\nal", "always_active", "fail_closed"],
  ["hooks/hooks.json", '{\n  "hooks": {\n    "Se', "SessionStart", "description"],
  ["hooks.test.yaml", "cases:\n  - event: UserPromptSubmit\n    payload:\n      ", "prompt", "message"],
])("in %s, %j offers %s and not %s", ([path, text, wanted, unwanted]) => {
  expect(offered(path, text)).toContain(wanted);
  expect(offered(path, text)).not.toContain(unwanted);
});

test("a payload's fields go by the name that the event was given", () => {
  expect(labelsOf(completePayload(atEndOf('{\n  "'), "PostToolUse"))).toContain("tool_response");
  expect(labelsOf(completePayload(atEndOf('{\n  "'), "tool.post_call"))).toContain("tool_result");
});

test("any text gives options or none", () => {
  const unit = fc.constantFrom(...'\n -:={}[]"$', "hooks", "matcher", "event", "constructor", "Stop", "  ");
  fc.assert(
    fc.property(
      fc.constantFrom("a.md", "a.toml", "a.json", "a.yaml"),
      fc.string({ unit, maxLength: 40 }),
      (path, text) => offered(path, `---\n${text}`).every((label) => typeof label === "string"),
    ),
    { seed: 7, numRuns: 1000 },
  );
});
