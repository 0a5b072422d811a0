import type { LineEnds } from '../pattern/dfa';
import type { Pattern } from '../pattern/parse';
import { Kernel } from './kernel';
import { Matcher, type Tuning } from './matcher';

/** A kernel and the matchers built in it. It serves one input at a time, and keeps what it learnt for the next. */
export class Engine {
  readonly kernel = new Kernel();
  private readonly matchers = new Map<Pattern, Matcher[]>();

  constructor(readonly tuning: Tuning = {}) {}

  matcherFor(pattern: Pattern, ends: LineEnds): Matcher {
    const byEnds = this.matchers.get(pattern) ?? [];
    const index = ends.eol * 2 + Number(ends.crlf);
    byEnds[index] ??= new Matcher(this.kernel, pattern, ends, this.tuning);
    this.matchers.set(pattern, byEnds);
    return byEnds[index];
  }
}
