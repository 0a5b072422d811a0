/**
 * A second thread for a long search through a file. The file is divided into stretches, and the scout counts
 * the matches in every other one, a little ahead of the search. The search passes over each stretch that the
 * scout has finished and that has too few matches, and does all the others itself. So nobody waits, and a
 * scout that is slow, or fails, costs only its help.
 */
import { join } from 'node:path';
import type { FileSource } from '../input/source';
import type { Recipe } from '../pattern/parse';
import { Board, type Finding } from './scout-board';

/** What the thread is told. */
export interface Orders {
  readonly file: Pick<FileSource, 'fd' | 'base' | 'knownSize'>;
  readonly recipe: Recipe;
  readonly eol: number;
  readonly crlf: boolean;
  readonly memory: SharedArrayBuffer;
}

export class Scout {
  private readonly board: Board;

  constructor(orders: Omit<Orders, 'memory'>, from: number) {
    this.board = Board.forSize(orders.file.knownSize);
    this.board.moveSearchTo(from);
    if ((require('node:os') as typeof import('node:os')).availableParallelism() < 2) return;
    const { Worker }: typeof import('node:worker_threads') = require('node:worker_threads');
    const workerData: Orders = { ...orders, memory: this.board.memory };
    try {
      // With streams of its own it leaves process.stdout alone, which would make a shared pipe non-blocking.
      new Worker(join(__dirname, 'scout.js'), {
        workerData,
        execArgv: [],
        env: {},
        stdout: true,
        stderr: true,
      })
        .on('error', () => {})
        .unref();
    } catch {
      // There is no thread to be had.
    }
  }

  /** The next stretch that is finished and starts at `offset` or shortly after. */
  findingFrom(offset: number): Finding | undefined {
    this.board.moveSearchTo(offset);
    return this.board.findingFrom(offset);
  }

  /** The thread only reads, and by position, so it need not be waited for. */
  dismiss(): void {
    this.board.moveSearchTo(Infinity);
  }
}
