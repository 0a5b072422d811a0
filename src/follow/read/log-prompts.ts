import { compressionOf } from '../../input/compression';
import { SAMPLE_BYTES, sniff } from '../../input/sniff';
import type { Prompts } from '../inputs/prompts';
import type { Log } from './log';

/** Looks at the unfinished line of a log, which stays unread, and so before the saved position. */
export class LogPrompts {
  /** Where the line was, and the file's stamp, when it was last looked at. */
  private seen: string;

  constructor(
    private readonly log: Log,
    private readonly prompts: Prompts,
  ) {
    this.seen = log.skippedAt ?? '';
  }

  /** Takes note of what counted in the last run. */
  async resume(): Promise<void> {
    const { file, progress } = this.log;
    const format = progress.countedBytes ? file?.learnFormat(true) : undefined;
    if (file && format)
      await this.prompts.resume(file.handle.bytesAt(file.textOffset, progress.countedBytes ?? 0), format);
  }

  /**
   * Call it when all lines have been read. Returns the line if it has changed.
   * @param offset How much the cut has got.
   */
  async judge(offset: number): Promise<Buffer | undefined> {
    const { log, prompts } = this;
    const { file } = log;
    const stamp = file?.stampOfRest();
    const line = stamp === this.seen ? undefined : log.unfinished();
    if (!file || !stamp || !line || (prompts.reading.detect && !file.format && compressionOf(line)))
      return undefined;
    this.seen = stamp;
    // A first line that is not whole may yet show another format, so this one is kept only if the line counts.
    const format = file.format ?? sniff(line.subarray(0, SAMPLE_BYTES), prompts.reading, file.handle.path);
    await prompts.offer(line.subarray(file.offset > 0 ? 0 : format.mark.length), format, offset);
    if (prompts.counted) log.learnFormat(true);
    return line;
  }
}
