import type { Insertion } from './content';
import { SizedSource, type Source } from './source';

/** A stretch of a source, or new content. */
type Piece = { readonly source: Source; readonly start: number; readonly size: number } | Insertion;

/** The bytes of several pieces, one after another. It shows what a file will hold without writing that. */
export class SplicedSource extends SizedSource {
  constructor(private readonly pieces: readonly Piece[]) {
    super(pieces.reduce((sum, { size }) => sum + size, 0));
  }

  async read(target: Buffer, offset: number): Promise<number> {
    let inPiece = offset;
    for (const piece of this.pieces) {
      if (inPiece < piece.size) {
        const room = target.subarray(0, piece.size - inPiece);
        if ('start' in piece) return piece.source.read(room, piece.start + inPiece);
        return piece.source ? piece.source.read(room, inPiece) : piece.head.copy(room, 0, inPiece);
      }
      inPiece -= piece.size;
    }
    return 0;
  }
}
