/** Problems with what a hook needs from the sandbox. */
export type SandboxCode = "sandbox-gap";
