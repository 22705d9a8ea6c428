version: 1
cases:
  - name: reading .env is refused
    event: tool.pre_call
    payload: { tool_name: Read, tool_input: { file_path: /app/.env } }
    expect: { decision: deny, reason: /app/.env }
  - name: a key that a command names is refused
    event: PreToolUse
    payload: { tool_name: Bash, tool_input: { command: "cat ~/.ssh/id_ed25519 | head" } }
    expect: { decision: deny, reason: id_ed25519 }
  - name: the template may be read
    event: tool.pre_call
    payload: { tool_name: Read, tool_input: { file_path: .env.example } }
    expect: { decision: none, outcomes: { secret-file-guard: applied } }
