import type { ExecRequest } from "../../execution/executor.js";
import { execute } from "../execute.js";
import type { HostFiles } from "../files/entry.js";
import type { ModuleSources } from "../interpreters.js";
import { Modules } from "../wasm/modules.js";
import type { Report } from "./messages.js";

/** A worker's side of a pool. Returns the function that handles its requests. */
export function serve(fs: HostFiles, sources: ModuleSources, send: (report: Report) => void) {
  const host = { fs, modules: new Modules(sources), onLoading: (loading: boolean) => send({ loading }) };
  send({ loading: false });
  return async (request: ExecRequest): Promise<void> => {
    send({ result: await execute(request, host) });
    await host.modules.refill();
  };
}
