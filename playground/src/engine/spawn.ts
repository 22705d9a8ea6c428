/** The role of a worker. One script serves both roles, so that they share the filesystem code. */
export type Role = "engine" | "sandbox";

const starters = new Map<string, string>();

/** Starts a worker under its creator's content security policy, which only a worker from a blob inherits. */
export function spawn(script: string, role: Role): Worker {
  const starter =
    starters.get(script) ??
    URL.createObjectURL(new Blob([`import ${JSON.stringify(script)};`], { type: "text/javascript" }));
  starters.set(script, starter);
  return new Worker(starter, { type: "module", name: role });
}
