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
  - name: a Windows path in capitals is refused
    event: tool.pre_call
    payload: { tool_name: Read, tool_input: { file_path: 'C:\dev\app\.ENV' } }
    expect: { decision: deny }
  - name: a patch of .env is refused
    event: PreToolUse
    payload:
      { tool_name: apply_patch, tool_input: { command: "*** Begin Patch\n*** Update File: .env\n+A=1\n*** End Patch" } }
    expect: { decision: deny, reason: .env }
  - name: code in a patch is not a file name
    event: PreToolUse
    payload:
      {
        tool_name: apply_patch,
        tool_input: { command: "*** Begin Patch\n*** Add File: a.js\n+log(event.key)\n*** End Patch" },
      }
    expect: { decision: none, outcomes: { secret-file-guard: applied } }
