import type { Fold } from './case';
import type { Cursor } from './cursor';
import { refuse } from './perl-escapes';
import type { Backref } from './tree';

/** The numbers and names of a Perl-style pattern's groups. A reference may come before its group. */
export class PerlGroups {
  private count = 0;
  private readonly names = new Map<string, number>();
  private readonly references: { target: string | number; node: { index: number } }[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly strict: boolean,
  ) {}

  /** Reads the name, if any, after a `(`. Returns the group's number, unless only named groups capture. */
  open(onlyNamed: boolean): number | undefined {
    const { cursor } = this;
    const found = cursor.match(/\?(?:P?<([A-Za-z_$][\w$]*)>|'([A-Za-z_]\w*)')/y);
    if (!found && cursor.sees('?')) cursor.fail('what follows (? is not a known kind of group');
    if (!found) return onlyNamed ? undefined : ++this.count;
    const name = found[1] ?? found[2];
    if (this.names.has(name)) cursor.fail(`two groups are named ${name}`);
    this.names.set(name, ++this.count);
    return this.count;
  }

  nameOf(index: number): string | undefined {
    for (const [name, each] of this.names) if (each === index) return name;
    return undefined;
  }

  /** Reads a back-reference after a backslash, if one stands there. */
  readReference(fold: Fold | undefined): Backref | undefined {
    const { cursor } = this;
    const start = cursor.at;
    const digits = cursor.match(/[1-9]\d*/y)?.[0];
    if (digits !== undefined) {
      const index = Number(digits);
      if (index < 10 || index <= this.count || digits >= '8') return this.refer(index, fold);
      cursor.at = start;
      return undefined;
    }
    const named = cursor.match(/k(?:<([\w$]+)>|'(\w+)'|\{(\w+)\})/y);
    if (named) return this.refer(named[1] ?? named[2] ?? named[3], fold);
    if (!this.strict) return undefined;
    if (cursor.match(/g[<']/y)) refuse(cursor, 'a call of a group, such as \\g<1>,');
    const found = cursor.match(/g(?:([+-]?\d+)|\{([+-]?\d+)\}|\{(\w+)\})/y);
    if (!found) return undefined;
    const written = found[1] ?? found[2];
    if (written === undefined) return this.refer(found[3], fold);
    const base = { '-': this.count + 1, '+': this.count }[written[0]] ?? 0;
    return this.refer(base + Number(written), fold);
  }

  refer(target: string | number, fold: Fold | undefined): Backref {
    const node = { kind: 'backref' as const, index: 0, fold, unsetIsEmpty: !this.strict };
    this.references.push({ target, node });
    return node;
  }

  /** Points each reference at its group, once all groups are known. */
  resolve(): void {
    for (const { target, node } of this.references) {
      node.index = typeof target === 'number' ? target : (this.names.get(target) ?? 0);
      if (node.index < 1 || node.index > this.count)
        this.cursor.fail(`there is no group ${target} to refer to`);
    }
  }
}
