#!/bin/sh
set -eu

mkdir -p "$CLAUDE_PLUGIN_DATA"
# One write for each line, so that hooks which run at the same time do not mix their lines.
printf '%s\n' "$(cat)" >>"$CLAUDE_PLUGIN_DATA/audit.jsonl"
