import type { CutResult } from '../options/types';
import type { Preview } from './preview';
import { printable } from './print';
import { counted, formatBytes } from './units';

const MISSES = {
  time: 'no line is in that time',
  start: 'the start was not found',
  end: 'the end was not found',
  only: 'no line is selected',
};

/** What `--dry-run` prints for one input. @param output The value of `-o`. */
export function describeDryRun(result: CutResult, preview: Preview, output: string): string {
  const { bytesIn, bytesKept, changed, method } = result;
  const { totalLines, missed } = preview;
  const { times, bytes } = preview.inserted;
  const keepsAll = bytesKept === bytesIn;
  const file = output === '+' ? 'the file' : output;
  const effect = changed ? `${file} would be changed (${method})` : `${file} would stay as it is`;
  const fate =
    output === '-' ? (times > 0 ? 'the result would be printed' : 'the kept lines would be printed') : effect;
  const keptLines = keepsAll ? totalLines : preview.keptLines;
  const kept: [number, number][] = keepsAll ? [[1, totalLines]] : preview.stretches;
  const hasMore = !keepsAll && preview.hasMore;

  const removed: [number, number][] = [];
  let next = 1;
  for (const [first, last] of hasMore ? kept : [...kept, [totalLines + 1, 0]]) {
    if (first > next) removed.push([next, first - 1]);
    next = last + 1;
  }
  const amount = (stretches: [number, number][], lines: number, size: number): string => {
    if (lines === 0) return 'nothing';
    const list = stretches.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(', ');
    return `${lines === 1 ? 'line' : 'lines'} ${list}${hasMore ? ', ...' : ''} (${counted(lines, 'line')}, ${formatBytes(size)})`;
  };
  return [
    `${result.file === '-' ? 'stdin' : result.file}: ${missed ? `no match, as ${MISSES[missed]}; ` : ''}${fate}`,
    ...preview.times.map(([label, text]) => `  ${label.padEnd(8)}${text}`),
    ...preview.quotes.map(({ role, number, text }) => `  ${role.padEnd(8)}line ${number}: ${text}`),
    `  keep    ${amount(kept, keptLines, bytesKept)}`,
    `  remove  ${amount(removed, totalLines - keptLines, bytesIn - bytesKept)}`,
    ...(times > 0
      ? [
          `  insert  the ${preview.plan.inserts ? 'content' : 'replacement'} in ${counted(times, 'place')} (${formatBytes(bytes)})`,
        ]
      : []),
    ...(method === 'collapse'
      ? ['  leave   up to a block of what is removed, as a first line of spaces']
      : []),
  ]
    .map((line) => `${printable(line)}\n`)
    .join('');
}
