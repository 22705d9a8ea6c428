import { networkInterfaces } from "node:os";

// A client must never reach a real service, so no test file runs where it could.
if (Object.keys(networkInterfaces()).join() !== "lo") {
  throw new Error("These tests run only in a network namespace that has just loopback. Use `npm run test:agents`.");
}
