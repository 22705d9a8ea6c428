import type { Files, Inputs, Work } from "../../../src/work/work.js";
import { errorText } from "../error-text.js";
import { saveCurrent, saveEarlier } from "./saved-work.js";

/** A message for the user. */
export interface Notice {
  tone: "info" | "error";
  title: string;
  detail?: string;
  undo?(): void;
  /** Set if the notice stays until the user dismisses it. */
  lasts?: boolean;
}

/** The state from which the whole page is rendered. */
export interface State {
  work: Work;
  /** Work that was replaced and exists nowhere else, latest first. */
  earlier: readonly Work[];
  /** Counts replacements, so that views can reset their state. */
  generation: number;
  saving: "saved" | "pending" | "failed";
  notice?: Notice;
  /** The latest request to show a file in the editor. Each is a new object. */
  jump?: { path: string; line?: number };
}

const KEPT_EARLIER = 5;
const SAVE_DELAY_MS = 150;

/** Holds the work, saves it as it changes, and keeps what it replaces. */
export class Store {
  state: State;
  #listeners = new Set<() => void>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(work: Work, earlier: readonly Work[]) {
    this.state = { work, earlier, generation: 0, saving: "saved" };
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  setInputs(inputs: Inputs): void {
    const { work } = this.state;
    // Typed input counts as a change that must not be lost. A mere selection does not.
    const isTyped = (["payload", "replies", "args", "scopes", "variables"] as const).some((key) => inputs[key]);
    this.#change({ ...work, inputs: { ...work.inputs, ...inputs }, untouched: work.untouched && !isTyped });
  }

  setFiles(files: Files): void {
    this.#change({ ...this.state.work, files, untouched: false });
  }

  /** Shows a file in the editor. */
  open(path: string, line?: number): void {
    this.setInputs({ file: path });
    this.#set({ jump: { path, line } });
  }

  /** Replaces the current work. The user can restore it. */
  replace(work: Work, title: string, detail?: string): void {
    const { work: before, generation } = this.state;
    const others = this.state.earlier.filter((each) => each !== work);
    const earlier = before.untouched ? others : [before, ...others].slice(0, KEPT_EARLIER);
    const undo = before.untouched ? undefined : () => this.restore(before);
    const notice: Notice | undefined = undo || detail ? { tone: "info", title, detail, undo } : undefined;
    this.#set({ earlier, generation: generation + 1, notice, jump: undefined });
    saveEarlier(earlier).catch(() => this.#set({ saving: "failed" }));
    this.#change(work);
    this.save();
  }

  /** Brings back work that was replaced. */
  restore(work: Work): void {
    this.replace(work, `Restored ${work.name}.`);
  }

  tell(notice: Notice | undefined): void {
    this.#set({ notice });
  }

  /** Shows an error notice with what failed, and why. */
  fail(title: string, error: unknown): void {
    this.tell({ tone: "error", title, detail: errorText(error), lasts: true });
  }

  /** Performs a pending save immediately. */
  save(): void {
    if (this.#timer === undefined) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { work } = this.state;
    saveCurrent(work).then(
      () => this.state.work === work && this.#set({ saving: "saved" }),
      () => this.#set({ saving: "failed" }),
    );
  }

  #change(work: Work): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(), SAVE_DELAY_MS);
    this.#set({ work, saving: this.state.saving === "failed" ? "failed" : "pending" });
  }

  #set(change: Partial<State>): void {
    this.state = { ...this.state, ...change };
    for (const listener of this.#listeners) listener();
  }
}
