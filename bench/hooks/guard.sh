#!/usr/bin/env bash
set -euo pipefail

command=$(jq -r .tool_input.command)
if echo "$command" | grep -Eq 'git push.* (-f|--force)'; then echo '{"deny": true}'; else echo '{}'; fi
