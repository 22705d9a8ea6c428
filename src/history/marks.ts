import type { StoreAccess } from "./history.js";

/** How many sessions are remembered, for the moment that the store fails. */
const REMEMBERED = 10_000;

interface Known {
  /** The marks as the store last gave them, with every change since. */
  marks: Set<string>;
  /** The changes that the store failed to take, in order: a key to set, or a prefix to clear. */
  unsaved: { set: boolean; key: string }[];
}

function apply(marks: Set<string>, { set, key }: Known["unsaved"][number]): void {
  if (set) marks.add(key);
  else for (const each of marks) if (each.startsWith(key)) marks.delete(each);
}

/**
 * The store's marks, made safe from its failure, so that a full disk cannot put a guard to sleep. What cannot be read
 * is answered from memory, and what cannot be written is laid over whatever is read later.
 */
export class Marks {
  #sessions = new Map<string, Known>();

  constructor(private readonly access: StoreAccess) {}

  /** A session's marks. */
  async of(session: string): Promise<ReadonlySet<string>> {
    const { store, settings, report } = this.access;
    try {
      const marks = new Set(await store.marks(session, settings().session_idle));
      const unsaved = this.#sessions.get(session)?.unsaved ?? [];
      for (const change of unsaved) apply(marks, change);
      this.#remember(session, { marks, unsaved });
      return marks;
    } catch (error) {
      report(error);
      return this.#sessions.get(session)?.marks ?? new Set();
    }
  }

  /** Sets a mark. Gives false if it was set already. */
  set(session: string, key: string, lifetimeMs?: number): Promise<boolean> {
    return this.#change(session, { set: true, key }, () => this.access.store.mark(session, key, lifetimeMs));
  }

  /** Clears the marks that start with `prefix`. */
  async clear(session: string, prefix: string): Promise<void> {
    await this.#change(session, { set: false, key: prefix }, async () => {
      await this.access.store.unmark(session, prefix);
      return true;
    });
  }

  async #change(session: string, change: Known["unsaved"][number], save: () => Promise<boolean>): Promise<boolean> {
    let saved: boolean | undefined;
    try {
      saved = await save();
    } catch (error) {
      this.access.report(error);
    }
    const known = this.#sessions.get(session) ?? { marks: new Set<string>(), unsaved: [] };
    const overridden = ({ key }: typeof change) => (change.set ? key === change.key : key.startsWith(change.key));
    // While earlier changes are unsaved, this one must stay above them, and memory knows better than the store.
    const inMemory = saved === undefined || known.unsaved.length > 0;
    const isNew = inMemory ? !known.marks.has(change.key) : saved;
    known.unsaved = known.unsaved.filter((each) => !overridden(each));
    if (saved === undefined || known.unsaved.length > 0) known.unsaved.push(change);
    apply(known.marks, change);
    this.#remember(session, known);
    return isNew === true;
  }

  #remember(session: string, known: Known): void {
    this.#sessions.delete(session);
    if (known.marks.size > 0 || known.unsaved.length > 0) this.#sessions.set(session, known);
    if (this.#sessions.size > REMEMBERED) this.#sessions.delete(this.#sessions.keys().next().value ?? "");
  }
}
