import { Catalogue, Spot } from './catalogue';
import type { Layout } from './layouts';
import type { Program } from './notation';
import { ABSENT } from './stamp';
import { Doubt, Suffix } from './suffix';

/** Reads a text that has to be one stamp and nothing else. Its parts are then in `stamp`. */
export class WholeStamp {
  private readonly catalogue = new Catalogue();
  readonly stamp = this.catalogue.stamp;

  fits(program: Program, text: string): boolean {
    const bytes = terminated(text);
    return this.isAll(bytes, this.stamp.match(program, bytes, 0));
  }

  /** The layout of a log's stamps that the text is in, if there is one. */
  layoutOf(text: string): Layout | undefined {
    const bytes = terminated(text);
    const layout = this.catalogue.find(bytes, 0, Spot.Start);
    return layout && this.isAll(bytes, this.catalogue.end) ? layout : undefined;
  }

  private isAll(bytes: Buffer, fitsTo: number): boolean {
    const { stamp } = this;
    const mayHaveYear = stamp.year === ABSENT && stamp.month !== ABSENT;
    return (
      fitsTo >= 0 && new Suffix().read(stamp, bytes, fitsTo, mayHaveYear, Doubt.None) === bytes.length - 1
    );
  }
}

/** A NUL ends the text as it ends a field's value, so that a last word is not taken for a message or a host. */
function terminated(text: string): Buffer {
  return Buffer.from(`${text}\0`);
}
