/** The last records of each file at the start come one file after another. They wait here to be merged by time. */
import { MAX_HELD_RECORDS } from '../../page/protocol';
import type { LogRecord } from '../../types';

const MAX_BYTES = 16 << 20;

export class History {
  private waiting: { readonly record: LogRecord; place: number }[] = [];
  private bytes = 0;

  constructor(private readonly hold: (record: LogRecord) => void) {}

  add(records: readonly LogRecord[]): void {
    for (const record of records) {
      this.waiting.push({ record: record.keep(), place: record.time });
      this.bytes += record.size;
    }
    if (this.bytes > MAX_BYTES || this.waiting.length > MAX_HELD_RECORDS) this.flush();
  }

  flush(): void {
    const { waiting } = this;
    // A file keeps its own order, even where its times step back or a line has none.
    for (let index = waiting.length - 2; index >= 0; index--) {
      const [above, below] = [waiting[index], waiting[index + 1]];
      if (above.record.source === below.record.source) above.place = Math.min(above.place, below.place);
    }
    for (const { record } of waiting.sort((one, other) => one.place - other.place)) this.hold(record);
    this.waiting = [];
    this.bytes = 0;
  }
}
