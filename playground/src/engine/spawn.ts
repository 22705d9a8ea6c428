/** What a worker is for. One script serves both, so that they share the code of the filesystem. */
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
