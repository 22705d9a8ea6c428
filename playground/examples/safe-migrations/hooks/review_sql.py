"""Asks the user before a risky migration is written."""
import json
import re
import sys

RISKS = {
    r"\bdrop\s+(table|column)\b|\btruncate\b":
        "it destroys data",
    r"\bcreate\s+(unique\s+)?index\s+(?!\s*concurrently)":
        "an index without CONCURRENTLY blocks writes",
    r"\balter\s+column\s+\w+\s+type\b":
        "a change of type can rewrite the table",
}

call = json.load(sys.stdin).get("tool_input", {})
path = call.get("file_path", "")
sql = call.get("content") or call.get("new_string", "")
sql = re.sub(r"--.*", "", sql)

found = [
    why for pattern, why in RISKS.items()
    if re.search(pattern, sql, re.IGNORECASE)
]
if path.endswith(".sql") and found:
    print(json.dumps({"hookSpecificOutput": {
        "hookEventName": "PreToolUse",
        "permissionDecision": "ask",
        "permissionDecisionReason":
            f"Look at {path} first: {'; '.join(found)}.",
    }}))
