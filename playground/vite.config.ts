import { createLogger, defineConfig } from "vite";
import { portableAliases } from "../runtime-node/sandbox/aliases.js";
import { examples } from "./build/examples.js";
import { interpreters, licences, policy } from "./build/site-files.js";
import { chunkFileNames, slim } from "./build/slim.js";

/**
 * Expected warnings: memfs checks for Node's `process` but works without it, and the sandbox's lazy imports are meant
 * for other bundles.
 */
const EXPECTED = /Module "process" has been externalized|INEFFECTIVE_DYNAMIC_IMPORT|PLUGIN_TIMINGS/;

function quietLogger() {
  const logger = createLogger("warn");
  const { warn } = logger;
  logger.warn = (message, options) => void (EXPECTED.test(message) || warn(message, options));
  return logger;
}

// The mode `package` leaves Python out, because `skillrig playground` serves it from node_modules.
export default defineConfig(({ mode }) => {
  const { collect, emit } = licences();
  return {
    base: "./",
    customLogger: quietLogger(),
    resolve: { alias: portableAliases() },
    plugins: [
      examples(),
      policy(),
      interpreters(mode === "package" ? ["javascript"] : ["javascript", "python"]),
      collect(),
      emit,
    ],
    worker: { format: "es", plugins: () => [slim(), collect()], rolldownOptions: { output: { chunkFileNames } } },
    build: {
      target: "es2023",
      cssTarget: ["chrome123", "firefox120", "safari17.5"],
      assetsInlineLimit: 1024,
      modulePreload: { polyfill: false },
      reportCompressedSize: false,
      chunkSizeWarningLimit: 2000,
    },
  };
});
