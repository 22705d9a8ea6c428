import { badInput } from "../../../src/work/bad-input.js";
import type { Files, Work } from "../../../src/work/work.js";
import type { Engine } from "./engine.js";
import type { Call, Method, Reply } from "./messages.js";
import { spawn } from "./spawn.js";
import workerUrl from "./worker.ts?worker&url";

const script = new URL(workerUrl, location.href).href;
const waiting = new Map<number, (reply: Omit<Reply, "id">) => void>();
let count = 0;
let connection: { worker: Worker; name?: string; files: Files } | undefined;

function connect(): NonNullable<typeof connection> {
  const worker = spawn(script, "engine");
  worker.onmessage = ({ data }: MessageEvent<Reply>) => waiting.get(data.id)?.(data);
  worker.onerror = ({ message }) => {
    worker.terminate();
    connection = undefined;
    const hint = "Your files are safe. Try again, or reload the page.";
    const error = { message: `The runtime stopped: ${message || "its script did not load"}.`, hint };
    for (const settle of waiting.values()) settle({ error });
  };
  return { worker, files: new Map() };
}

/** Calls a method of the engine on this work. Only the files that the engine does not have yet are sent. */
export function ask<Name extends Exclude<Method, "update">>(
  { name, files }: Pick<Work, "name" | "files">,
  method: Name,
  ...args: Parameters<Engine[Name]>
): Promise<Awaited<ReturnType<Engine[Name]>>> {
  connection ??= connect();
  const { worker } = connection;
  const post = (call: Pick<Call, "method" | "args">) => worker.postMessage({ id: ++count, script, ...call });
  if (connection.name !== name || connection.files !== files) {
    const had: Files = connection.name === name ? connection.files : new Map();
    const written = [...files].filter(([path, file]) => had.get(path) !== file);
    const removed = [...had.keys()].filter((path) => !files.has(path));
    post({ method: "update", args: [name, written, removed] satisfies Parameters<Engine["update"]> });
    connection = { worker, name, files };
  }
  post({ method, args });
  const id = count;
  return new Promise((resolve, reject) => {
    waiting.set(id, ({ value, error }) => {
      waiting.delete(id);
      if (error) reject(badInput(error.message, error.hint));
      else resolve(value as Awaited<ReturnType<Engine[Name]>>);
    });
  });
}
