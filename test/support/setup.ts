import { buildSandbox } from "../../scripts/build/sandbox.js";
import { findChromium } from "./chromium.js";

/** Runs once before all tests, so that no two of them build or install at the same time. */
export default async function setup() {
  await buildSandbox();
  findChromium();
}
