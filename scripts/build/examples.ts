import asc from "assemblyscript/asc";

const GUARD = "examples/skills/force-push-guard/guard";

/** Compiles the example WASI hook. */
export async function buildExamples(): Promise<void> {
  const flags = ["--runtime", "stub", "--use", "abort=", "--optimize"];
  const { error, stderr } = await asc.main([`${GUARD}.ts`, "--outFile", `${GUARD}.wasm`, ...flags]);
  if (error) throw new Error(`${GUARD}.ts does not compile:\n${stderr.toString()}`);
}
