version: 1
cases:
  - name: a bare install is frozen
    event: tool.pre_call
    payload: { tool_name: Bash, tool_input: { command: npm install && npm test } }
    expect: { patch: { tool_input: { command: npm ci && npm test } } }
  - name: adding a package is left alone
    event: tool.pre_call
    payload: { tool_name: Bash, tool_input: { command: npm install zod } }
    expect: { patch: {} }
