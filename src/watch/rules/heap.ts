/** A binary heap of items, ordered by the time at which each is due. */
export class Heap<T> {
  private entries: { readonly due: number; readonly item: T }[] = [];

  get length(): number {
    return this.entries.length;
  }

  get nextDue(): number {
    return this.entries.length > 0 ? this.entries[0].due : Number.POSITIVE_INFINITY;
  }

  add(item: T, due: number): void {
    const { entries } = this;
    let at = entries.length;
    for (; at > 0 && entries[(at - 1) >> 1].due > due; at = (at - 1) >> 1)
      entries[at] = entries[(at - 1) >> 1];
    entries[at] = { due, item };
  }

  /** Removes what is due first. */
  take(): T {
    const { entries } = this;
    const { item } = entries[0];
    const last = entries[entries.length - 1];
    entries.pop();
    let at = 0;
    for (let child = 1; child < entries.length; at = child, child = 2 * at + 1) {
      if (child + 1 < entries.length && entries[child + 1].due < entries[child].due) child++;
      if (entries[child].due >= last.due) break;
      entries[at] = entries[child];
    }
    if (entries.length > 0) entries[at] = last;
    return item;
  }

  retain(isWanted: (item: T, due: number) => boolean): void {
    this.entries = this.entries.filter(({ item, due }) => isWanted(item, due)).sort((a, b) => a.due - b.due);
  }
}
