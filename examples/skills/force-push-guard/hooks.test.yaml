version: 1
cases:
  - name: a force push is refused
    event: tool.pre_call
    payload: { tool_name: Bash, tool_input: { command: "npm test && git push -f origin main" } }
    expect: { decision: deny, reason: --force-with-lease }
  - name: a forcing refspec is refused
    event: tool.pre_call
    payload: { tool_name: Bash, tool_input: { command: git push origin +main } }
    expect: { decision: deny }
  - name: --force-with-lease is allowed, and so is another command's -f
    event: tool.pre_call
    payload: { tool_name: Bash, tool_input: { command: "git push --force-with-lease; rm -f out.log" } }
    expect: { decision: none, outcomes: { force-push-guard: applied } }
  - name: the hook does not run for other tools
    event: tool.pre_call
    payload: { tool_name: Write, tool_input: { file_path: notes.md } }
    expect: { outcomes: { force-push-guard: not-run } }
