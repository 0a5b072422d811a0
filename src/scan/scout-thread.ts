/** The entry of the scout's thread. It searches with the same scanner as everything else. */
import { workerData } from 'node:worker_threads';
import { UTF8 } from '../input/encodings';
import { Format } from '../input/format';
import { FileSource } from '../input/source';
import { Text } from '../input/text';
import { parsePatterns } from '../pattern/parse';
import { bytesAt } from '../system/reading';
import { Task } from '../system/task';
import { Engine } from './engine';
import { Scanner } from './scanner';
import type { Orders } from './scout';
import { Board, STRETCH_BYTES } from './scout-board';

const CACHE_BYTES = 4 << 20;
/** A stretch is left to the search if a line at its edge is longer than this. */
const EDGE_BYTES = 65536;

async function scout({ file, recipe, eol, crlf, memory }: Orders): Promise<void> {
  const board = new Board(memory);
  const engine = new Engine({ cacheBytes: CACHE_BYTES, scouts: false });
  const source = new FileSource('', file.fd, file.base, file.knownSize);
  const setup = { name: '', source, format: new Format(UTF8, eol, crlf), start: 0 };
  const scanner = new Scanner(new Text(setup, engine.kernel, new Task(undefined)), engine);
  const selection = { include: parsePatterns(recipe.sources, recipe.style, '') };
  const lineAfter = (offset: number): number => {
    const at = bytesAt(
      '',
      file.fd,
      file.base + offset,
      Math.min(EDGE_BYTES, file.knownSize - offset),
    ).indexOf(eol);
    return at < 0 ? Number.NaN : offset + at + 1;
  };

  for (
    let index = (board.searchIndex + 2) | 1;
    index < board.stretchCount;
    index = Math.max(index + 2, (board.searchIndex + 2) | 1)
  ) {
    const [start, end] = [index, index + 1].map((edge) => lineAfter(edge * STRETCH_BYTES));
    let count = 0;
    let offset = start;
    while (offset < end && board.searchIndex <= index) {
      const step = await scanner.searchBlock(selection, offset, end, Infinity);
      count += step?.count ?? 0;
      offset = step?.offset ?? Infinity;
    }
    if (offset === end) board.post(index, { start, end, count });
  }
}

scout(workerData);
