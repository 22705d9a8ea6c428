/** The parts of the benchmark. Each loads only its own code. */
export const PARTS: Record<string, () => Promise<void>> = {
  wasi: async () => (await import("./executors.js")).wasi(),
  extism: async () => (await import("./extism.js")).extism(),
  javascript: async () => (await import("./executors.js")).javascript(),
  shell: async () => (await import("./executors.js")).shell(),
  python: async () => (await import("./executors.js")).python(),
  subprocess: async () => (await import("./executors.js")).subprocess(),
  cold: async () => (await import("./executors.js")).cold(),
  matching: async () => (await import("./matching.js")).matching(),
  loading: async () => (await import("./loading.js")).loading(),
  scaling: async () => (await import("./scaling.js")).scaling(),
  gateway: async () => (await import("./gateway.js")).throughput(),
  command: async () => (await import("./gateway.js")).command(),
  edge: async () => (await import("./edge.js")).edge(),
  load: async () => (await import("./endurance.js")).load(),
  memory: async () => (await import("./endurance.js")).memory(),
};
