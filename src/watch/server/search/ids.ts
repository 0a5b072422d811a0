/**
 * The ids of records. An id says where its record was and what it looked like, and is signed with the token, so
 * the server keeps nothing for it. Whoever has the token can sign one too, so an id is only ever a hint: it names
 * its file by a checksum that is sought among the watched files, and its offset is checked against the file.
 */
import { createHmac, timingSafeEqual } from 'node:crypto';

const SIGNATURE_BYTES = 9;

/** Some stored bytes beside a record's start. They tell it from other records of the same text. */
export interface Neighbourhood {
  /** 0 if there were none, or they were not read. */
  readonly size: number;
  /** A checksum of the places of their line ends. */
  readonly shape: number;
  /** A checksum of the bytes. It is 0 under filters, since it would let hidden lines be guessed. */
  readonly content: number;
}

export interface FileRecordId {
  readonly kind: 'file';
  /** A checksum of the file's absolute path. */
  readonly path: number;
  readonly offset: number;
  /** The size and the checksum of the start of the record's first line. */
  readonly size: number;
  readonly text: number;
  /** That line had no line end yet, so it may have grown. */
  readonly isUnfinished: boolean;
  readonly above: Neighbourhood;
  readonly below: Neighbourhood;
}

/** A record that only the server's memory has. */
export interface HeldRecordId {
  readonly kind: 'held';
  /** A checksum that names the run. */
  readonly run: number;
  readonly number: number;
}

export type RecordId = FileRecordId | HeldRecordId;

/** The bytes of each number, after a first byte that is the index in this list. A new version is a new row. */
const LAYOUTS = [
  [4, 6],
  [4, 6, 2, 4, 1, 2, 2, 4, 2, 2, 4],
];

/** Whether it can tell its record from others of the same text, wherever a trim has moved them. */
export function isLasting(id: RecordId): boolean {
  return id.kind === 'held' || id.above.size + id.below.size > 0;
}

export class IdCodec {
  constructor(private readonly token: string) {}

  encode(id: RecordId): string {
    const version = id.kind === 'held' ? 0 : 1;
    const sides =
      id.kind === 'file'
        ? [id.above, id.below].flatMap(({ size, shape, content }) => [size, shape, content])
        : [];
    const numbers =
      id.kind === 'held'
        ? [id.run, id.number]
        : [id.path, id.offset, id.size, id.text, Number(id.isUnfinished), ...sides];
    const body = Buffer.alloc(sizeOf(LAYOUTS[version]), version);
    LAYOUTS[version].reduce((at, size, index) => body.writeUIntBE(numbers[index], at, size), 1);
    return Buffer.concat([body, this.signatureOf(body)]).toString('base64url');
  }

  /** Undefined for anything that `encode` did not give under this token. */
  decode(text: string): RecordId | undefined {
    const bytes = Buffer.from(text, 'base64url');
    const layout = LAYOUTS[bytes[0]];
    if (!layout || bytes.length !== sizeOf(layout) + SIGNATURE_BYTES || bytes.toString('base64url') !== text)
      return undefined;
    const body = bytes.subarray(0, -SIGNATURE_BYTES);
    if (!timingSafeEqual(this.signatureOf(body), bytes.subarray(-SIGNATURE_BYTES))) return undefined;
    const numbers = layout.map((size, index) => body.readUIntBE(sizeOf(layout.slice(0, index)), size));
    if (bytes[0] === 0) return { kind: 'held', run: numbers[0], number: numbers[1] };
    const [path, offset, size, checksum, unfinished] = numbers;
    const side = (at: number): Neighbourhood => ({
      size: numbers[at],
      shape: numbers[at + 1],
      content: numbers[at + 2],
    });
    return {
      kind: 'file',
      path,
      offset,
      size,
      text: checksum,
      isUnfinished: unfinished > 0,
      above: side(5),
      below: side(8),
    };
  }

  private signatureOf(body: Buffer): Buffer {
    return createHmac('sha256', this.token)
      .update('record id')
      .update(body)
      .digest()
      .subarray(0, SIGNATURE_BYTES);
  }
}

function sizeOf(layout: readonly number[]): number {
  return layout.reduce((sum, size) => sum + size, 1);
}
