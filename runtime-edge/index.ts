export * from "../src/index.js";
export { type DurableState, SkillrigStore } from "./durable-object.js";
export { createDurableStore, type DurableNamespace } from "./durable-store.js";
export { createEdgeHandler, type EdgeEnv, type EdgeHandler, type EdgeOptions } from "./handler.js";
