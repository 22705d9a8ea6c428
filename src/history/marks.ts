import type { StoreCalls } from "./store-calls.js";

/** How many sessions are kept in memory, in case the store fails. */
const REMEMBERED = 10_000;

/** A key to set, or a prefix to clear. */
interface Change {
  set: boolean;
  key: string;
  lifetimeMs?: number;
}

interface Remembered {
  /** The marks as the store last returned them, with every change since then. */
  marks: Set<string>;
  /** The changes that the store failed to save, oldest first. */
  unsaved: Change[];
}

/** A session's marks. */
export interface MarkSet {
  marks: ReadonlySet<string>;
  /** Set if the store could not be read. `marks` then has only what this process remembers. */
  failure?: string;
  /** The marks that this process remembers, if the store has lost all of them. */
  lost?: ReadonlySet<string>;
}

function apply(marks: Set<string>, { set, key }: Change): void {
  if (set) marks.add(key);
  else for (const each of marks) if (each.startsWith(key)) marks.delete(each);
}

/**
 * The store's marks, with a copy in memory, so that a full disk cannot turn a guard off. A read that fails is answered
 * from memory. A write that fails is applied to every later read, and is saved when the store is back.
 */
export class Marks {
  #sessions = new Map<string, Remembered>();

  constructor(private readonly calls: StoreCalls) {}

  /** Reads a session's marks. */
  async of(session: string): Promise<MarkSet> {
    const before = this.#sessions.get(session);
    // A copy, because a write may end while the read is under way.
    const [pending, known] = [[...(before?.unsaved ?? [])], before?.marks];
    const hadMarks = known !== undefined && known.size > 0 && pending.length === 0;
    const idleMs = this.calls.settings().session_idle;
    const { value, failure } = await this.calls.call(session, (store) => store.marks(session, idleMs));
    const remembered = this.#get(session);
    if (failure !== undefined) return { marks: remembered.marks, failure };
    const marks = new Set(value);
    for (const change of [...pending, ...remembered.unsaved]) apply(marks, change);
    remembered.marks = marks;
    this.#remember(session, remembered);
    return hadMarks && marks.size === 0 ? { marks, lost: known } : { marks };
  }

  /** Whether this process already knows that a mark is set. */
  remembers(session: string, key: string): boolean {
    return this.#sessions.get(session)?.marks.has(key) === true;
  }

  /** Sets a mark. `isNew` is false if it was set already. `failure` is set if it is only in memory so far. */
  set(session: string, key: string, lifetimeMs?: number): Promise<{ isNew: boolean; failure?: string }> {
    return this.#change(session, { set: true, key, lifetimeMs });
  }

  /** Clears the marks that start with `prefix`. */
  async clear(session: string, prefix: string): Promise<void> {
    await this.#change(session, { set: false, key: prefix });
  }

  async #change(session: string, change: Change): Promise<{ isNew: boolean; failure?: string }> {
    // Changes must reach the store in order, so the missed ones go first.
    const blocked = this.#sessions.get(session)?.unsaved.length ? await this.#saveMissed(session) : undefined;
    const { value, failure } =
      blocked === undefined ? await this.#save(session, change) : { value: undefined, failure: blocked };
    const remembered = this.#get(session);
    const isNew = value ?? !remembered.marks.has(change.key);
    if (failure !== undefined) {
      const isReplaced = ({ set, key }: Change) =>
        change.set ? set && key === change.key : key.startsWith(change.key);
      remembered.unsaved = [...remembered.unsaved.filter((each) => !isReplaced(each)), change];
      this.calls.retryLater(this.#retry);
    }
    apply(remembered.marks, change);
    this.#remember(session, remembered);
    return { isNew, failure };
  }

  #save(session: string, { set, key, lifetimeMs }: Change) {
    return this.calls.call(session, (store) =>
      set ? store.mark(session, key, lifetimeMs) : store.unmark(session, key).then(() => true),
    );
  }

  /** Returns the failure, if a change is still unsaved. */
  async #saveMissed(session: string): Promise<string | undefined> {
    const remembered = this.#get(session);
    for (let change = remembered.unsaved[0]; change; change = remembered.unsaved[0]) {
      const { failure } = await this.#save(session, change);
      if (failure !== undefined) return failure;
      if (remembered.unsaved[0] === change) remembered.unsaved.shift();
    }
    return undefined;
  }

  readonly #retry = async (): Promise<boolean> => {
    const behind = [...this.#sessions].filter(([, { unsaved }]) => unsaved.length > 0);
    const failures = await Promise.all(behind.map(([session]) => this.#saveMissed(session)));
    return failures.every((failure) => failure === undefined);
  };

  #get(session: string): Remembered {
    return this.#sessions.get(session) ?? { marks: new Set(), unsaved: [] };
  }

  #remember(session: string, remembered: Remembered): void {
    this.#sessions.delete(session);
    if (remembered.marks.size > 0 || remembered.unsaved.length > 0) this.#sessions.set(session, remembered);
    if (this.#sessions.size > REMEMBERED) this.#sessions.delete(this.#sessions.keys().next().value ?? "");
  }
}
