import { isTerminal } from '../system/descriptors';
import type { Observer, Progress } from '../system/task';
import { printable, printError } from './print';
import { formatBytes } from './units';

const PROGRESS_DELAY_MS = 1000;
const PROGRESS_EVERY_MS = 200;
/** The spinner stops this long after the last line. */
const SPINNER_COAST_MS = 300;

const ERASE_LINE = '\r\x1b[K';
const HIDE_CURSOR = '\x1b[?25l';
const SHOW_CURSOR = '\x1b[?25h';

export interface Spinner {
  readonly interval: number;
  readonly frames: readonly string[];
}

/** The command's stderr: messages, and on a terminal one line of progress or a spinner that gives way to all else. */
export class StatusLine implements Observer {
  progress: Progress | undefined;
  sawText: Observer['sawText'];
  hint: Observer['hint'];
  /** Whether an input has escape sequences, if that was looked for. */
  sawEscapes = false;
  private timer: NodeJS.Timeout | undefined;
  private isDrawn = false;
  private hidesCursor = false;
  private spinner: Spinner | undefined;
  private frame = 0;
  private arrivedAt = 0;

  showProgress(): void {
    if (!isTerminal(2)) return;
    const progress: Progress = { subject: '', doneBytes: 0, totalBytes: undefined };
    const startedAt = Date.now();
    let last = { ...progress, at: startedAt };
    let rate = 0;
    this.progress = progress;
    this.timer = setInterval(() => {
      const { subject, doneBytes, totalBytes } = progress;
      const at = Date.now();
      // A jump to another file, or back for a second pass, says nothing about the rate.
      const goesOn = (subject === last.subject || last.subject === '') && doneBytes >= last.doneBytes;
      if (goesOn) rate = (rate + ((doneBytes - last.doneBytes) * 1000) / (at - last.at)) / (rate ? 2 : 1);
      last = { ...progress, at };
      const total = totalBytes
        ? ` of ${formatBytes(totalBytes)} (${Math.floor((doneBytes * 100) / totalBytes)}%)`
        : '';
      const figures = `: ${formatBytes(doneBytes)}${total}, ${formatBytes(rate)}/s`;
      const room = Math.max(4, (process.stderr.columns || 80) - figures.length - 1);
      if (subject && at - startedAt >= PROGRESS_DELAY_MS)
        this.draw(printable(subject).slice(-room) + figures);
    }, PROGRESS_EVERY_MS).unref();
  }

  showHints(): void {
    if (isTerminal(2)) this.hint = (subject, remark) => this.warn(subject, remark);
  }

  lookForEscapes(): void {
    if (!isTerminal(2)) return;
    this.sawText = (text) => {
      this.sawEscapes ||= text.includes('\x1b[') || text.includes('\x1b]');
    };
  }

  showSpinner(spinner: Spinner): void {
    if (isTerminal(2)) this.spinner = spinner;
  }

  linesArrived(): void {
    const { spinner } = this;
    this.arrivedAt = Date.now();
    if (!spinner || this.timer) return;
    this.timer = setInterval(() => {
      if (!this.hidesCursor) printError(HIDE_CURSOR);
      this.hidesCursor = true;
      this.draw(spinner.frames[this.frame++ % spinner.frames.length]);
      if (Date.now() - this.arrivedAt > SPINNER_COAST_MS) this.stop();
    }, spinner.interval).unref();
  }

  beforeOutput(): void {
    // Text that scrolls by is progress enough, and may stop in the middle of a line.
    if (this.progress && this.timer && isTerminal(1)) this.close();
    else if (!this.progress) this.erase();
  }

  warn(subject: string, remark: string): void {
    this.say(`${subject}: ${remark}`);
  }

  say(message: string): void {
    this.erase();
    printError(`allor: ${printable(message)}\n`);
  }

  erase(): void {
    if (this.isDrawn) printError(ERASE_LINE);
    this.isDrawn = false;
  }

  close(): void {
    this.stop();
    this.erase();
  }

  private stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    if (this.hidesCursor) printError(SHOW_CURSOR);
    this.hidesCursor = false;
  }

  /** The cursor goes back to the margin, so that whatever another program prints covers the line. */
  private draw(text: string): void {
    printError(`${ERASE_LINE}${text}\r`);
    this.isDrawn = true;
  }
}
