version: 1
cases:
  - name: a finished call is recorded, and nothing changes
    event: tool.post_call
    payload: { tool_name: Bash, tool_input: { command: ls }, tool_result: README.md }
    expect: { decision: none, patch: {}, outcomes: { audit-trail: applied } }
