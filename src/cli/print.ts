import { writeSync } from 'node:fs';
import { explain, failedWith, unless } from '../system/errno';

const PAUSE = new Int32Array(new SharedArrayBuffer(4));

/** Writes a report. If its reader has left, the run still goes on: files remain to be cut. */
export function printOut(text: string | Buffer): void {
  try {
    print(1, text);
  } catch (error) {
    if (!failedWith(error, 'EPIPE', 'ECONNRESET')) throw explain(error, 'WRITE', 'stdout');
  }
}

export function printError(text: string): void {
  try {
    print(2, text);
  } catch {
    // There is nowhere left to say so. The exit status still tells.
  }
}

/** Control characters as escapes, so that a message is one line and cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\p{Cs}]/gu, (character) => {
    const hex = (character.charCodeAt(0) & 0xff).toString(16).padStart(2, '0');
    return character === '\n' ? '\\n' : `\\x${hex}`;
  });
}

/** Synchronous, so that nothing is left to be cut off by the exit. */
function print(fd: number, text: string | Buffer): void {
  const bytes = typeof text === 'string' ? Buffer.from(text) : text;
  for (let done = 0; done < bytes.length; ) {
    const count = unless(['EAGAIN'], () => writeSync(fd, bytes, done));
    if (count) done += count;
    else Atomics.wait(PAUSE, 0, 0, 2);
  }
}
