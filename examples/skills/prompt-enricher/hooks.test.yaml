version: 1
cases:
  - name: a prompt about commits gets the commit convention
    event: UserPromptSubmit
    payload: { prompt: Commit what we have so far. }
    expect: { context: Commit subjects are imperative }
  - name: another prompt is left alone
    event: input.pre_submit
    payload: { input_class: user, message: Explain this function. }
    expect: { patch: {}, context: [] }
