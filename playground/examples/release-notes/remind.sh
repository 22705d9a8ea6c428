#!/bin/sh
# The hook has `once: true`, so the model hears this one time in a session.
jq -n '{hookSpecificOutput: {
  hookEventName: "PreToolUse",
  additionalContext: "Sections that are already released are history. Add above them."
}}'
