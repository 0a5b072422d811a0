import { Decimal } from '../decimal';
import type { Field, Fields } from '../fields/fields';
import { ESCAPED_TEXT, PAIRS_LINE, TEXT } from '../fields/layout';
import { Spot } from './catalogue';
import { Dating } from './dating';
import { compareMoments } from './moment';
import { MIN_EPOCH_DIGITS } from './numbers';
import type { StampReader } from './stamp-reader';

const KEYS = [
  'time',
  'timestamp',
  'ts',
  't',
  '@timestamp',
  '@t',
  'asctime',
  't.$date',
  '__REALTIME_TIMESTAMP',
];
/** These count only in a record that none of the others dates. */
const RARE_KEYS = ['Timestamp', 'Time', 'datetime', 'timeMillis', 'time_iso8601', 'time_local'];
const MIN_STAMP_BYTES = 12;
const MAX_STAMP_BYTES = 512;

/** Dates the current line by a key of its JSON object or its pairs. Of several, the latest time counts. */
export class TimeKeys {
  seconds = 0;
  nanos = 0;
  /** The key that dated the line. */
  key: Field | undefined;
  private readonly keys: Field[];
  private readonly rareKeys: Field[];
  private readonly number = new Decimal();

  constructor(
    private readonly fields: Fields,
    private readonly stamps: StampReader,
  ) {
    this.keys = KEYS.map((key) => fields.field(key));
    this.rareKeys = RARE_KEYS.map((key) => fields.field(key));
  }

  /** A torn line has no fields, but it is as new as the time that stands before the damage. */
  read(): Dating {
    const dating = this.readAny(this.keys);
    return dating === Dating.Undated && this.readAny(this.rareKeys) === Dating.Dated ? Dating.Dated : dating;
  }

  private readAny(keys: Field[]): Dating {
    let best = Dating.Undated;
    for (let index = 0; index < keys.length; index++) {
      if (!this.fields.findEvenIfTorn(keys[index])) continue;
      const dating = this.readValue();
      if (dating === Dating.Ambiguous) {
        this.key = keys[index];
        return dating;
      }
      if (dating === Dating.Dated && (best !== Dating.Dated || compareMoments(this.stamps, this) > 0)) {
        this.key = keys[index];
        this.seconds = this.stamps.seconds;
        this.nanos = this.stamps.nanos;
      }
      if (dating > best) best = dating;
    }
    return best;
  }

  private readValue(): Dating {
    const { fields, number, stamps } = this;
    if (fields.end - fields.start > MAX_STAMP_BYTES || fields.end === fields.start) return Dating.Undated;
    const isText = fields.kind === TEXT || fields.kind === ESCAPED_TEXT;
    fields.decode();
    const { bytes } = fields.memory;
    if (number.read(bytes, fields.start, fields.end))
      return number.sign > 0 && number.magnitude >= MIN_EPOCH_DIGITS
        ? stamps.readNumber(number)
        : Dating.Undated;
    if (!isText) return Dating.Undated;
    const dating = stamps.readStrictly(bytes, fields.start, Spot.Start);
    // Among pairs, and with a unit as in 12ms, the key is as likely to hold a duration.
    const mayBeStamp = fields.read() !== PAIRS_LINE && fields.end - fields.start >= MIN_STAMP_BYTES;
    return dating === Dating.Undated && mayBeStamp ? Dating.Unreadable : dating;
  }
}
