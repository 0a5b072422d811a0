/**
 * Makes a stream readable by offset. What has arrived and has not been released is kept: the newest
 * bytes in a ring in memory, older ones in a temporary file that has no name. A cut that releases as it
 * goes never touches the disk.
 */
import { closeSync, ftruncateSync } from 'node:fs';
import { AllorError } from '../errors';
import { reasonOf } from '../system/errno';
import { writeAll } from '../system/files';
import { readAt } from '../system/reading';
import type { Task } from '../system/task';
import { createTempFile } from '../system/temp-file';
import { BLOCK_BYTES, SEARCH_BLOCK_BYTES } from './block';
import type { Feed } from './feed';
import { Lookahead } from './lookahead';
import type { Source } from './source';

const LONG_BYTES = 2 << 20;
const SEARCH_RING_BYTES = SEARCH_BLOCK_BYTES + BLOCK_BYTES;
const RING_BYTES = 3 * SEARCH_BLOCK_BYTES;
/** A read this far ahead of the feed belongs to a search from the end, and does not drag the feed along. */
const FAR_AHEAD_BYTES = 2 * SEARCH_BLOCK_BYTES;

export class Spool implements Source {
  readonly knownSize = undefined;
  seenSize = 0;
  private ended = false;
  private released = 0;
  /** The ring holds the bytes from here to `seenSize`. It starts small, to stay in the processor's cache. */
  private ringStart = 0;
  private ring = Buffer.allocUnsafeSlow(0);
  /** The file holds the bytes from here to `ringStart`. */
  private fileStart = 0;
  private fd: number | undefined;
  private top: Buffer | undefined;
  /** The newest bytes, while they are only in the reader's memory. It usually releases most of them before it reads on. */
  private lent: { readonly start: number; readonly end: number; bytes(): Buffer } | undefined;

  /** @param scratch Streams that take turns can share it. */
  constructor(
    private readonly name: string,
    private feed: Feed,
    private readonly task: Task,
    private scratch?: Buffer,
  ) {}

  async read(target: Buffer, offset: number, again?: () => Buffer): Promise<number> {
    this.takeIn();
    if (this.top && offset < this.top.length) return this.top.copy(target, 0, offset);
    const { backlog } = this.feed;
    if (backlog && offset > this.seenSize + FAR_AHEAD_BYTES && offset < backlog.size) {
      const count = backlog.peek(target, offset);
      if (count > 0) return count;
    }
    if (offset === this.seenSize) return this.pull(target, again);
    if ((await this.extent(offset)) <= offset) return 0;
    const room = again?.() ?? target;
    if (offset >= this.ringStart) return this.inRing(offset, this.seenSize).copy(room);
    if (offset < this.fileStart || this.fd === undefined) throw new Error(`offset ${offset} was released`);
    return readAt(this.name, this.fd, room.subarray(0, this.ringStart - offset), offset - this.fileStart);
  }

  async size(): Promise<number> {
    return this.extent(Infinity);
  }

  async extent(offset: number): Promise<number> {
    while (this.seenSize <= offset && !this.ended) {
      this.scratch ??= Buffer.allocUnsafeSlow(BLOCK_BYTES);
      await this.pull(this.scratch);
      await this.task.breathe();
    }
    return this.seenSize;
  }

  async hasMore(offset: number, ms: number): Promise<boolean> {
    if (offset < this.seenSize || this.ended) return true;
    if (!this.feed.readWithin) this.feed = new Lookahead(this.feed);
    this.takeIn();
    this.scratch ??= Buffer.allocUnsafeSlow(BLOCK_BYTES);
    const count = await this.feed.readWithin?.(this.scratch, ms);
    if (count !== undefined) this.received(count, this.scratch);
    return count !== undefined;
  }

  release(offset: number): void {
    if (offset > this.seenSize && this.feed.backlog?.skipTo(offset)) this.seenSize = offset;
    this.released = Math.max(this.released, offset);
    if (this.released < this.ringStart) return;
    if (this.fd !== undefined && this.fileStart < this.ringStart) ftruncateSync(this.fd);
    this.fileStart = this.ringStart = Math.min(this.released, this.seenSize);
  }

  /** Gives back the memory that it does not need for now. */
  shrink(): void {
    const needed = this.seenSize - this.ringStart;
    if (!this.lent && needed * 4 < this.ring.length) this.resize(needed, this.seenSize);
  }

  async keepTop(end: number): Promise<boolean> {
    if (end > SEARCH_BLOCK_BYTES) return false;
    const top = Buffer.allocUnsafe(end);
    for (let at = 0; at < end; ) at += await this.read(top.subarray(at), at);
    this.top = top;
    return true;
  }

  close(): void {
    this.feed.close();
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }

  private async pull(target: Buffer, again?: () => Buffer): Promise<number> {
    this.takeIn();
    const room = (): Buffer => (again?.() ?? target).subarray(0, SEARCH_BLOCK_BYTES);
    const count = this.ended ? 0 : await this.feed.read(room(), room);
    return this.received(count, target, again);
  }

  private received(count: number, target: Buffer, again?: () => Buffer): number {
    this.ended = count === 0;
    this.lent = { start: this.seenSize, end: this.seenSize + count, bytes: again ?? (() => target) };
    if (this.seenSize < LONG_BYTES && this.seenSize + count >= LONG_BYTES)
      this.task.observer.sawLongStream?.();
    this.seenSize += count;
    if (!again) this.takeIn();
    this.task.advance(this.name, this.seenSize, undefined);
    return count;
  }

  /** Copies what has not been released of the lent bytes to the ring. */
  private takeIn(): void {
    const { lent } = this;
    if (!lent) return;
    this.lent = undefined;
    const from = Math.max(lent.start, this.ringStart);
    const needed = lent.end - this.ringStart;
    if (needed > this.ring.length && this.ring.length < RING_BYTES) this.resize(needed, from);
    if (needed > RING_BYTES) this.spill(this.ringStart + SEARCH_BLOCK_BYTES);
    const bytes = lent.bytes();
    for (let at = from; at < lent.end; )
      at += bytes.copy(this.ring, at % this.ring.length, at - lent.start, lent.end - lent.start);
  }

  /** @param end Where the bytes in the ring end. */
  private resize(needed: number, end: number): void {
    const large = needed <= SEARCH_RING_BYTES ? SEARCH_RING_BYTES : RING_BYTES;
    const ring = Buffer.allocUnsafeSlow(
      needed <= 2 * BLOCK_BYTES ? Math.min(needed * 2, 2 * BLOCK_BYTES) : large,
    );
    for (let at = this.ringStart; at < end; ) at += this.inRing(at, end).copy(ring, at % ring.length);
    this.ring = ring;
  }

  private spill(end: number): void {
    const { tmpdir }: typeof import('node:os') = require('node:os');
    try {
      this.fd ??= createTempFile(tmpdir()).unlink();
      while (this.ringStart < end) {
        const oldest = this.inRing(this.ringStart, end);
        writeAll(this.fd, oldest, this.ringStart - this.fileStart);
        this.ringStart += oldest.length;
      }
    } catch (error) {
      const problem = `cannot hold the input in ${tmpdir()}: ${reasonOf(error)}`;
      throw new AllorError('WRITE', this.name, `${problem}; set TMPDIR to a folder with room`, error);
    }
  }

  /** As much of the stretch as lies in one piece. */
  private inRing(start: number, end: number): Buffer {
    const at = start % this.ring.length;
    return this.ring.subarray(at, at + end - start);
  }
}
