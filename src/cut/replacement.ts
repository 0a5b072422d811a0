/** The content of `--replace-with` or `--insert`: read whole once, checked, and put into the form of each input. */
import { AllorError } from '../errors';
import { type Content, holdContent, plainLines, storedLines } from '../input/content';
import { detect } from '../input/detect';
import { UTF8 } from '../input/encodings';
import { CR } from '../input/format';
import { type Input, subjectOf } from '../input/input';
import { openInput, statInput } from '../input/open';
import { type Reading, sniff } from '../input/sniff';
import { Text } from '../input/text';
import { Engine } from '../scan/engine';
import { LineScanner } from '../scan/line-scanner';
import { searchDown } from '../scan/scanner';
import type { Task } from '../system/task';
import type { Batches, Edit } from './batch';
import { type Form, nextEdit, secondRun } from './edit';
import type { Cutting, NewContent, Plan } from './plan';
import { replaceRanges } from './replace';

export class Replacement implements NewContent {
  private readonly forms = new Map<string, Content>();

  /** @param scanner Of `plain`. It has an engine of its own, since it is read while an input is. */
  private constructor(
    private readonly plain: Content,
    private readonly scanner: LineScanner,
  ) {}

  static async read(input: Input, given: Reading, task: Task): Promise<Replacement> {
    const name = subjectOf(input);
    const engine = new Engine();
    // `--encoding` describes the inputs, and not the content.
    const reading = { ...given, encoding: undefined };
    statInput(input);
    const opened = openInput(input, task);
    let text: Text | undefined;
    try {
      text = new Text(await detect(name, opened.source, reading, true, task), engine.kernel, task);
      const plain = await holdContent(name, plainLines(text, text.blocks(text.start, Infinity, true)), task);
      const format = sniff(Buffer.alloc(0), reading, name);
      const held = new Text({ name, source: plain.source, format, start: 0 }, engine.kernel, task);
      return new Replacement(plain, new LineScanner(held, engine));
    } finally {
      if (text?.source !== opened.source) text?.source.close();
      opened.close();
    }
  }

  /** Throws for content that is probably a slip, or that would change the file again on every run. */
  async check({ start, end, orAdd, inserts }: Plan, allowsEmpty: boolean): Promise<void> {
    const { scanner } = this;
    const refusal = (problem: string): AllorError => new AllorError('USAGE', scanner.text.name, problem);
    if (!allowsEmpty && (await this.isBlank())) {
      const problem = `the ${inserts ? 'insertion' : 'replacement'} is empty, so nothing was changed`;
      throw new AllorError('EMPTY', scanner.text.name, `${problem}; if that is meant, add --allow-empty`);
    }
    if (!start || !end) return;
    if (!start.keepsUnit && !end.keepsUnit && (await searchDown(scanner, end.selector, 0, Infinity, 1)))
      throw refusal(
        'a line of the replacement matches --until, so the file would grow on every run; leave it out',
      );
    // A block between two markers can be judged without a file. All other content is judged where it is added.
    if (!orAdd || !end.keepsUnit || end.isInStart) return;
    const first = await searchDown(scanner, start.selector, 0, Infinity, 1);
    const last = first && (await searchDown(scanner, end.selector, first.end, Infinity, end.nth));
    const isOneBlock =
      first?.start === 0 &&
      last?.end === this.plain.size &&
      !(await searchDown(scanner, start.selector, first.end, last.start, 1));
    if (isOneBlock) return;
    throw refusal(
      `with --or ${orAdd} its first line must match --from, its last --through, and no other either`,
    );
  }

  async *in(cutting: Cutting, wholeLines: boolean): Batches {
    yield* replaceRanges(cutting, await this.formFor(cutting.scanner.text), wholeLines);
  }

  async growsAgain(cutting: Cutting, edit: Edit): Promise<boolean> {
    const { plan, scanner } = cutting;
    const form = await this.formFor(scanner.text);
    const again = await secondRun({ ...cutting, plan: { ...plan, each: false } }, edit, form);
    const next = await nextEdit(again, form);
    if (!next?.changes || plan.inserts) return next?.changes ?? false;
    // Another block further on is no growth of this one: each run replaces one more, until none is left.
    const { start: place } = edit.first;
    const matchedAt = again.outcome.startMatch?.start ?? place;
    const isSameBlock = !next.isAdded && matchedAt < place + edit.content.size && next.first.start >= place;
    // The range that the second run would replace is only a part of the content, so the rest would stand twice.
    return isSameBlock && next.first.end - next.first.start < edit.content.size;
  }

  close(): void {
    for (const { source } of [this.plain, ...this.forms.values()]) source.close();
  }

  private async formFor(input: Text): Promise<Form> {
    const lineEnd = await endOfFirstLine(input);
    return { plain: this.plain, lineEnd, stored: () => this.storedFor(input, lineEnd) };
  }

  private async storedFor({ format, name, task }: Text, lineEnd: string): Promise<Content> {
    const { plain } = this;
    const { text } = this.scanner;
    if (format.encoding === UTF8 && lineEnd === String.fromCharCode(format.eol)) return plain;
    const key = format.encoding.name + lineEnd;
    const form =
      this.forms.get(key) ?? (await holdContent(text.name, storedLines(text, name, format, lineEnd), task));
    this.forms.set(key, form);
    return format.decode ? { ...form, decoded: plain } : form;
  }

  private async isBlank(): Promise<boolean> {
    for await (const bytes of this.scanner.text.blocks()) if (/[^\s\0]/.test(bytes.toString())) return false;
    return true;
  }
}

async function endOfFirstLine(text: Text): Promise<string> {
  const { format, arena } = text;
  if (format.lineEnd.includes(CR)) return '\r';
  const lines = await text.linesAt(text.start, Infinity, 0);
  const hasCr =
    lines &&
    format.crlf &&
    !lines.unterminated &&
    lines.to - lines.from > 1 &&
    arena.bytes[lines.to - 2] === CR;
  return hasCr ? '\r\n' : String.fromCharCode(format.eol);
}
