const NONE: ReadonlySet<never> = new Set();

/** Sets of values by a key. A key goes with its last value. */
export class Groups<Value> {
  private readonly sets = new Map<string, Set<Value>>();

  /** How many keys there are. */
  get size(): number {
    return this.sets.size;
  }

  get(key: string): ReadonlySet<Value> {
    return this.sets.get(key) ?? NONE;
  }

  add(key: string, value: Value): void {
    this.sets.set(key, (this.sets.get(key) ?? new Set<Value>()).add(value));
  }

  delete(key: string, value: Value): void {
    if (this.sets.get(key)?.delete(value) && this.get(key).size === 0) this.sets.delete(key);
  }

  keys(): Iterable<string> {
    return this.sets.keys();
  }
}
