/** The fields of `--fields`: the named groups of its patterns. */
import type { Capturer } from '../pattern/captures';
import type { Fields } from './fields/fields';
import { TEXT } from './fields/layout';
import type { LogLine } from './line';
import { indexOfLine, type Stretch } from './memory';

export class CapturedFields {
  /**
   * Among `lines`, for each pattern: the start and the end of each line that the automaton accepts. The
   * backtracker is spared the others.
   */
  screening: { readonly lines: Stretch; readonly candidates: readonly Uint32Array[] } | undefined;
  /** For each name, the groups that have it, in the order of the patterns. */
  private readonly groups = new Map<string, { pattern: number; group: number }[]>();
  /** For each pattern, the start and the end of each of its groups in the current line. A start of -1 is no match. */
  private readonly bounds: number[][];
  private readonly isTried: boolean[];

  /** @param onTooCostly Is called for a line that is past the limit on backtracking, and usually throws. */
  constructor(
    private readonly capturers: readonly Capturer[],
    private readonly line: LogLine,
    private readonly onTooCostly: () => void,
  ) {
    for (const [pattern, { names }] of capturers.entries()) {
      for (const [group, name] of names.entries())
        this.groups.set(name, [...(this.groups.get(name) ?? []), { pattern, group }]);
    }
    this.bounds = capturers.map(({ names }) => new Array(names.length * 2).fill(-1));
    this.isTried = capturers.map(() => false);
  }

  get names(): string[] {
    return [...this.groups.keys()];
  }

  has(name: string): boolean {
    return this.groups.has(name);
  }

  /** Call it whenever the line has moved. */
  forget(): void {
    for (let pattern = 0; pattern < this.isTried.length; pattern++) this.isTried[pattern] = false;
  }

  /** Of several groups with this name, the first that matched counts. */
  find(name: string): Fields | undefined {
    for (const { pattern, group } of this.groups.get(name) ?? []) {
      if (!this.isTried[pattern]) this.tryPattern(pattern);
      const bounds = this.bounds[pattern];
      if (bounds[group * 2] >= 0)
        return this.line.fields.hold(TEXT, bounds[group * 2], bounds[group * 2 + 1]);
    }
    return undefined;
  }

  /**
   * A pattern sees the stored line, and failing that the line inside a container's wrapper. Where the wrapper
   * has escapes or only a part of the line, the line inside comes first: otherwise `(?<ip>\S+)` at the end of a
   * message would run on into `\n","stream":"stdout"`.
   */
  private tryPattern(pattern: number): void {
    const { line } = this;
    const capturer = this.capturers[pattern];
    const format = line.parts()?.format;
    const inside = format?.isContainer && line.inside();
    const isMatch = !inside
      ? this.matchesStored(pattern)
      : format.keys || line.isJoined
        ? this.matches(capturer, inside) || this.matchesStored(pattern)
        : this.matchesStored(pattern) || this.matches(capturer, inside);
    const bounds = this.bounds[pattern];
    for (let group = 0; group < capturer.names.length; group++) {
      bounds[group * 2] = isMatch ? capturer.startOf(group) : -1;
      bounds[group * 2 + 1] = capturer.endOf(group);
    }
    this.isTried[pattern] = true;
  }

  private matchesStored(pattern: number): boolean {
    const { line, screening } = this;
    if (screening && line.start >= screening.lines.from && line.start < screening.lines.to) {
      const candidates = screening.candidates[pattern];
      if (candidates[indexOfLine(candidates, line.start)] !== line.start) return false;
    }
    return this.matches(this.capturers[pattern], line);
  }

  private matches(capturer: Capturer, { memory, start, textEnd }: LogLine): boolean {
    const verdict = capturer.match({ bytes: memory.bytes, start, end: textEnd, finalCr: -1 });
    if (verdict === 'too costly') this.onTooCostly();
    return verdict === 'match';
  }
}
