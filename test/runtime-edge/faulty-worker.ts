// The edge gateway on a real Durable Object, behind a binding that fails on command.
import { SkillrigStore } from "../../runtime-edge/durable-object.js";
import { createDurableStore } from "../../runtime-edge/durable-store.js";
import { createEdgeHandler } from "../../runtime-edge/handler.js";

const sleep = (ms) => new Promise((resume) => setTimeout(resume, ms));
const failure = (fields) => Promise.reject(Object.assign(new Error("injected"), fields));

/** The real object. Asked to, it makes workerd reset it in the middle of a call. */
export class Store extends SkillrigStore {
  fetch(request) {
    if (request.headers.has("x-reset")) this.state.abort("injected reset");
    return super.fetch(request);
  }
}

const FAULTS = {
  fails: () => failure({}),
  resets: (send) => send({ "x-reset": "1" }),
  overloaded: () => failure({ retryable: true, overloaded: true }),
  retryable: () => failure({ retryable: true }),
  "lands, retryable": (send) => send().then(() => failure({ retryable: true })),
  "lands, fails": (send) => send().then(() => failure({})),
  hangs: () => sleep(3_600_000),
  "arrives late"(send, host) {
    const arrival = sleep(2200).then(() => send());
    host.waitUntil(arrival);
    return arrival;
  },
};

/** A world is one deployment: its files, its objects, its instances, and the fault that its store has now. */
const worlds = new Map();

function bindingOf(world, namespace) {
  return {
    idFromName: (name) => namespace.idFromName(`${world.name} ${name}`),
    get(id) {
      const stub = namespace.get(id);
      let isUsed = false;
      return {
        async fetch(url, init) {
          if (isUsed) throw new Error("a stub was used twice");
          isUsed = true;
          const { method, args } = JSON.parse(init.body);
          const call = `${method} ${typeof args[1] === "string" ? args[1] : ""}`.trim();
          world.calls.push(call);
          const send = (headers = {}) => stub.fetch(url, { ...init, headers });
          const { fault } = world;
          const isHit = fault && new RegExp(fault.on).test(call) && (fault.times === undefined || fault.times-- > 0);
          return isHit ? FAULTS[fault.kind](send, world.host) : send();
        },
      };
    },
  };
}

export default {
  async fetch(request, env, host) {
    const name = request.headers.get("x-world");
    if (!worlds.has(name)) worlds.set(name, { name, calls: [], instances: {} });
    const world = worlds.get(name);
    if (request.url.endsWith("/world")) {
      Object.assign(world, await request.json());
      return Response.json(world.calls.splice(0));
    }
    world.host = host;
    const instance = request.headers.get("x-instance");
    world.instances[instance] ??= createEdgeHandler({
      files: world.files,
      workspace: "/w",
      log() {},
      store: () => createDurableStore(bindingOf(world, env.STORE)),
    });
    return world.instances[instance].fetch(request, env, host);
  },
};
