/** What is owed to an input as its cut goes by. */
import type { Listener } from '../cut/batch';
import type { Plan } from '../cut/plan';
import { UTF8 } from '../input/encodings';
import type { OpenInput } from '../input/open';
import type { Source } from '../input/source';
import type { Text } from '../input/text';
import type { Run } from './context';

export function inputListeners({ job }: Run, text: Text, opened: OpenInput): (Listener | undefined)[] {
  const isPacked = text.source !== opened.source;
  const isInDoubt = job.seeksNonAscii && !job.reading.encoding && text.format.encoding === UTF8;
  return [
    isInDoubt ? doubtEncoding(text) : undefined,
    isPacked && opened.source.knownSize !== undefined ? readToEnd(text.source) : undefined,
    opened.leaveAt && leaveStdin(opened, !isPacked && hasEnd(job.plan)),
    opened.markRead && markRead(opened, job.follows),
  ];
}

function doubtEncoding(text: Text): Listener {
  text.checksUtf8 = text.source.knownSize === undefined;
  const remark = 'no match, but this is not UTF-8; name its code page with --encoding';
  return {
    end: async ({ matched }) => {
      if (matched || text.warnings.codes.includes('encoding')) return;
      if (await text.hasInvalidUtf8()) text.task.observer.warn?.(text.name, remark);
    },
  };
}

/** Damage to a compressed file can show as late as its last bytes. A pipe is not waited for. */
function readToEnd(source: Source): Listener {
  return {
    end: async () => {
      for (let at = source.seenSize; (await source.extent(at)) > at; source.release(at)) at = source.seenSize;
    },
  };
}

function leaveStdin({ leaveAt, source }: OpenInput, isAtCut: boolean): Listener {
  return {
    end: ({ matched, keptTo, endMatch, readTo }) =>
      leaveAt?.(matched && isAtCut ? (keptTo ?? endMatch?.start ?? readTo) : source.seenSize),
  };
}

function markRead({ markRead: mark }: OpenInput, follows: boolean): Listener {
  return {
    batch: follows ? ({ settled }) => mark?.(settled) : undefined,
    end: ({ doneTo }) => (doneTo === undefined ? undefined : mark?.(doneTo)),
  };
}

function hasEnd({ end, head, dropLast, period, complement, replacement }: Plan): boolean {
  return !complement && !replacement && ((end ?? head ?? period?.before) !== undefined || dropLast > 0);
}
