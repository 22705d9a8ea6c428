/** Any function that a script passes as a callback. */
export type Listener = (...args: never[]) => unknown;

type Entry = { listener: Listener; once: boolean };

const tables = new WeakMap<object, Map<string | symbol, Entry[]>>();

function tableOf(emitter: object): Map<string | symbol, Entry[]> {
  const table = tables.get(emitter) ?? new Map();
  tables.set(emitter, table);
  return table;
}

/** Node's `EventEmitter`. */
export class EventEmitter {
  static EventEmitter = EventEmitter;

  static once(emitter: EventEmitter, name: string): Promise<unknown[]> {
    return new Promise((resolve, reject) => emitter.once("error", reject).once(name, (...args) => resolve(args)));
  }

  #add(name: string | symbol, entry: Entry): this {
    tableOf(this).set(name, [...(tableOf(this).get(name) ?? []), entry]);
    this.listening(name);
    return this;
  }

  /** Called after a listener is added. */
  protected listening(_name: string | symbol): void {}

  on(name: string | symbol, listener: Listener): this {
    return this.#add(name, { listener, once: false });
  }

  addListener(name: string | symbol, listener: Listener): this {
    return this.on(name, listener);
  }

  once(name: string | symbol, listener: Listener): this {
    return this.#add(name, { listener, once: true });
  }

  off(name: string | symbol, listener: Listener): this {
    const entries = tableOf(this).get(name) ?? [];
    const found = entries.findLast((entry) => entry.listener === listener);
    tableOf(this).set(
      name,
      entries.filter((entry) => entry !== found),
    );
    return this;
  }

  removeListener(name: string | symbol, listener: Listener): this {
    return this.off(name, listener);
  }

  removeAllListeners(name?: string | symbol): this {
    if (name === undefined) tableOf(this).clear();
    else tableOf(this).delete(name);
    return this;
  }

  listeners(name: string | symbol): Listener[] {
    return (tableOf(this).get(name) ?? []).map(({ listener }) => listener);
  }

  listenerCount(name: string | symbol): number {
    return tableOf(this).get(name)?.length ?? 0;
  }

  setMaxListeners(): this {
    return this;
  }

  emit(name: string | symbol, ...args: unknown[]): boolean {
    const entries = tableOf(this).get(name) ?? [];
    if (entries.length === 0 && name === "error") throw args[0];
    for (const { listener, once } of entries) {
      if (once) this.off(name, listener);
      Reflect.apply(listener, this, args);
    }
    return entries.length > 0;
  }
}
