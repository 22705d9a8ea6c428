#!/bin/sh
# The hook has `once: true`, so the model gets this message once per session.
jq -n '{hookSpecificOutput: {
  hookEventName: "PreToolUse",
  additionalContext: "Sections that are already released are history. Add above them."
}}'
