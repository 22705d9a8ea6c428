const MAX_ENTRIES = 1000;

/** Values that are kept between two steps of a tool call. The oldest are dropped, because a call may never continue. */
export class ByCall<Value> extends Map<string, Value> {
  override set(key: string, value: Value): this {
    this.delete(key);
    const [oldest] = this.keys();
    if (oldest !== undefined && this.size >= MAX_ENTRIES) this.delete(oldest);
    return super.set(key, value);
  }
}
