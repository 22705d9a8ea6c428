import type { Meter } from "../../meter.js";
import { detach } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";
import { ENTRY_BYTES, type Key, ShellArray } from "./array.js";

/** A variable. Only `Variables` changes its value, and only after `writable` has returned it. */
export interface Variable {
  /** `undefined` if it was declared and not set. */
  value: Bytes | ShellArray | undefined;
  /** The letters of its attributes, as `declare` takes them. */
  flags: string;
  /** The table that pays for its memory. */
  payer?: Variables;
  /** It may be changed in place only by its payer, and only while that has this version. */
  version?: number;
}

/** The variables of the whole shell, of one function call, or of the assignments in front of one command. */
interface Scope {
  kind: "global" | "function" | "command";
  entries: Map<string, Variable>;
  /** The memory of the arguments that `set` gave it. */
  argumentBytes?: number;
}

const sizeOf = ({ value }: Variable) => (typeof value === "object" ? value.bytes : (value?.length ?? 0));

/** V8 keeps each join of two strings as a node of this size until the result is read. */
const JOIN_BYTES = 32;
const COPIED_BYTES_PER_STEP = 512;

/** The scopes of a shell. A subshell shares each variable with its parent until one of them changes it. */
export class Variables {
  #scopes: Scope[] = [{ kind: "global", entries: new Map() }];
  #heldBytes = 0;
  #version = 0;
  #joins = 0;
  /** Subshells that run beside this shell, and so keep the old value of what it changes. */
  #beside: Variables[] = [];
  #disposed = false;

  constructor(private readonly meter: Meter) {}

  /** Counts memory against the run until this table is disposed of. */
  hold(bytes: number): void {
    this.#heldBytes += bytes;
    this.meter.hold(bytes);
  }

  dispose(): void {
    this.#disposed = true;
    this.hold(-this.#heldBytes);
  }

  /** A copy for a subshell. With `concurrent`, this shell goes on while the subshell runs. */
  fork(concurrent: boolean): Variables {
    const copy = new Variables(this.meter);
    copy.#scopes = this.#scopes.map(({ kind, entries }) => ({ kind, entries: new Map(entries) }));
    const count = this.#scopes.reduce((sum, { entries }) => sum + entries.size + 1, 0);
    this.meter.step(count / 4);
    copy.hold(count * JOIN_BYTES);
    if (concurrent) {
      this.#version++;
      this.#beside = [...this.#beside.filter((other) => !other.#disposed), copy];
    }
    return copy;
  }

  /** Adds a variable of the environment. Someone else pays for its text, which may be as large as a payload. */
  inherit(name: string, value: Bytes): void {
    this.#scopes[0]?.entries.set(name, { value, flags: "x" });
  }

  push(kind: "function" | "command"): void {
    this.#scopes.push({ kind, entries: new Map() });
  }

  pop(): void {
    const { entries = [], argumentBytes = 0 } = this.#scopes.pop() ?? {};
    for (const [name, variable] of entries) this.#forget(name, variable);
    this.hold(-argumentBytes);
  }

  /** Counts the memory of the arguments of the script or of the running function, in place of the earlier ones. */
  holdArguments(bytes: number): void {
    const scope = this.#scope("function") ?? (this.#scopes[0] as Scope);
    this.hold(bytes - (scope.argumentBytes ?? 0));
    scope.argumentBytes = bytes;
  }

  /** Makes an assignment in front of the running command outlast it, as in `name=value export name`. */
  keepTemporary(name: string): void {
    const scope = this.#scopes.at(-1);
    const temporary = scope?.kind === "command" ? scope.entries.get(name) : undefined;
    if (!temporary) return;
    this.remove(name);
    const variable = this.writable(name);
    variable.flags = temporary.flags;
    this.setValue(variable, temporary.value);
  }

  /** Takes the innermost scope out of view, until the function that this returns is called. */
  hideScope(): () => void {
    const hidden = this.#scopes.splice(-1);
    return () => void this.#scopes.push(...hidden);
  }

  /** Someone else keeps the old value of a variable that this shell is about to change or remove. */
  #leave(variable: Variable): void {
    if (variable.version !== this.#version) this.#beside.findLast((other) => !other.#disposed)?.hold(sizeOf(variable));
  }

  #forget(name: string, variable: Variable): void {
    if (variable.payer !== this) return;
    this.hold(-sizeOf(variable) - ENTRY_BYTES - name.length);
    this.#leave(variable);
  }

  #scopeOf(name: string): Scope | undefined {
    for (let index = this.#scopes.length - 1; index >= 0; index--) {
      if (this.#scopes[index]?.entries.has(name)) return this.#scopes[index];
    }
    return undefined;
  }

  #scope(where: "global" | "function" | "command"): Scope | undefined {
    return this.#scopes.findLast(({ kind }) => kind === where);
  }

  get(name: string): Variable | undefined {
    for (let index = this.#scopes.length - 1; index >= 0; index--) {
      const variable = this.#scopes[index]?.entries.get(name);
      if (variable) return variable;
    }
    return undefined;
  }

  /** The variable in the global scope, or in that of the running function or command. */
  getIn(where: Scope["kind"], name: string): Variable | undefined {
    return this.#scope(where)?.entries.get(name);
  }

  /** Whether the visible variable of this name was assigned in front of a command. */
  isTemporary(name: string): boolean {
    return this.#scopeOf(name)?.kind === "command";
  }

  /** The variable to change: the one in a given scope, or else the visible one. It is made if there is none. */
  writable(name: string, where?: Scope["kind"]): Variable {
    const { entries } = (where ? this.#scope(where) : this.#scopeOf(name)) ?? (this.#scopes[0] as Scope);
    const old = entries.get(name);
    if (old?.payer === this && old.version === this.#version) return old;
    if (old) this.#forget(name, old);
    if (typeof old?.value === "object") this.meter.step(old.value.size);
    const value = typeof old?.value === "object" ? old.value.copy() : old?.value;
    const variable = { value, flags: old?.flags ?? "", payer: this, version: this.#version };
    this.hold(sizeOf(variable) + ENTRY_BYTES + name.length);
    entries.set(this.#detached(name), variable);
    return variable;
  }

  #detached(value: Bytes): Bytes {
    this.meter.step(value.length / COPIED_BYTES_PER_STEP);
    return detach(value);
  }

  setValue(variable: Variable, value: Variable["value"]): void {
    const before = sizeOf(variable);
    variable.value = value;
    this.hold(sizeOf(variable) - before);
    if (typeof value === "string") variable.value = this.#detached(value);
  }

  /** Adds to a text, without copying all of it each time. */
  append(variable: Variable, old: Bytes, more: Bytes): void {
    this.hold(more.length);
    variable.value = old + this.#detached(more);
    if (++this.#joins * JOIN_BYTES < old.length) return;
    this.#joins = 0;
    variable.value = this.#detached(variable.value);
  }

  /** Sets an element of a writable variable's array, or removes it. */
  setItem(array: ShellArray, key: Key, value: Bytes | undefined): void {
    const before = array.bytes;
    if (value === undefined) this.meter.step(array.delete(key));
    else array.set(typeof key === "string" ? this.#detached(key) : key, this.#detached(value));
    this.hold(array.bytes - before);
  }

  /** The array of a writable variable. A text becomes its first element. */
  arrayOf(variable: Variable): ShellArray {
    const { value, flags } = variable;
    if (typeof value === "object") return value;
    const array = new ShellArray(flags.includes("A"));
    if (value !== undefined) array.set(array.firstKey, value);
    if (!/[aA]/.test(flags)) variable.flags += "a";
    this.setValue(variable, array);
    return array;
  }

  /** Removes the visible variable. A local of the running function stays local, with no value. */
  remove(name: string): void {
    const scope = this.#scopeOf(name);
    const variable = scope?.entries.get(name);
    if (!scope || !variable) return;
    this.#forget(name, variable);
    scope.entries.delete(name);
    if (scope === this.#scope("function")) this.writable(name, "function");
  }

  /** The names in all scopes, or in that of the running function. */
  names(where?: "function"): string[] {
    const scopes = where ? [this.#scope(where)] : this.#scopes;
    const names = [...new Set(scopes.flatMap((scope) => [...(scope?.entries.keys() ?? [])]))];
    this.meter.step(names.length);
    return names;
  }

  /** The variables that a program gets. */
  exported(): Map<Bytes, Bytes> {
    const env = new Map<Bytes, Bytes>();
    for (const { entries } of this.#scopes) {
      this.meter.step(entries.size / 8);
      for (const [name, { value, flags }] of entries) {
        if (typeof value === "string" && flags.includes("x")) env.set(name, value);
      }
    }
    return env;
  }
}
