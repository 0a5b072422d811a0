import { isoOf } from '../plain';
import type { Format } from './format';

const BAR_WIDTH = 40;
/** The scale is that of the highest of so many counts, so that one old peak does not flatten the rest. */
const SCALE_PERIODS = 60;

export function rateFormat(everyMs: number): Format {
  let count = 0;
  let recent: number[] = [];
  return {
    everyMs,
    records: (records) => {
      count += records.length;
      return '';
    },
    period: (isLast) => {
      if (isLast && count === 0 && recent.length > 0) return '';
      recent = [...recent.slice(1 - SCALE_PERIODS), count];
      const bar = '#'.repeat(Math.ceil((BAR_WIDTH * count) / Math.max(...recent, 1)));
      const line = `${isoOf(Date.now())} ${String(count).padStart(8)} ${bar}`;
      count = 0;
      return `${line.trimEnd()}\n`;
    },
  };
}
