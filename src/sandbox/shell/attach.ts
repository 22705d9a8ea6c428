import { type Bash, type Command, Interpreter, mends } from "#sandbox/shell";
import { compareText } from "../jq/values.js";
import { compilePattern } from "../patterns/compile.js";
import * as posix from "../patterns/posix.js";
import * as awk from "./awk.js";
import { markTested, runPipeline } from "./errexit.js";
import { markPiped } from "./outputs.js";
import { xargsItems } from "./respell.js";
import type { Session } from "./session.js";

const sessions = new WeakMap<object, Session>();

function sessionOf({ ctx }: Pick<Interpreter, "ctx">): Session {
  const session = sessions.get(ctx.commands);
  if (!session) throw new Error("a shell was started with no session");
  return session;
}

// just-bash makes its interpreters itself, so there is no place for a subclass. The class is our bundle's own copy.
const { executeScript, executeStatement, executePipeline, executeCommand, runCommand } = Interpreter.prototype;
const overrides: Partial<Interpreter> & ThisType<Interpreter> = {
  executeScript(script) {
    return sessionOf(this).script(this, () => executeScript.call(this, script));
  },
  executeStatement(statement) {
    markTested(statement);
    const { jobs, outputs, traps } = sessionOf(this);
    const run = () => outputs.inside(this.ctx.state, () => executeStatement.call(this, statement));
    return traps.aroundStatement(this, statement, () => jobs.around(statement, run));
  },
  executePipeline(pipeline) {
    markPiped(pipeline);
    return runPipeline(this.ctx.state, pipeline, () => executePipeline.call(this, pipeline));
  },
  executeCommand(command, ...input) {
    const session = sessionOf(this);
    const run = (mended: Command) => executeCommand.call(this, mended, ...input);
    return session.outputs.command(this.ctx.state, command, () => session.command(this, command, run));
  },
  runCommand(...call) {
    return sessionOf(this).invoke(this, call, runCommand.bind(this));
  },
  executeUserScript(path, args) {
    return sessionOf(this).program(this, path, args);
  },
};
Object.assign(Interpreter.prototype, overrides);

const reading = (ctx: Interpreter["ctx"], name: string) => sessionOf({ ctx }).reading(ctx.state, name);
Object.assign(mends, posix, awk, { compile: compilePattern, compareText, reading, xargsItems });

/** Puts a session in front of everything that a shell runs. */
export function attach(bash: Bash, session: Session): void {
  sessions.set(bash.commands, session);
}
