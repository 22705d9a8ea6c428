#!/bin/sh
path=$(jq -r '.tool_input.file_path // ""')

case "$path" in
  CHANGELOG.md | */CHANGELOG.md) exit 0 ;;
esac

# Exit code 2 denies the call, and stderr says why.
echo "Release notes go in CHANGELOG.md, so $path stays as it is." >&2
exit 2
