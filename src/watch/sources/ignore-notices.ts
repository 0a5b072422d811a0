import type { LineTest } from '../../scan/selector';
import { isOwnNotice, OWN_NAME } from '../rules/own-notices';

/**
 * The same test, except that it never holds for one of allor-watch's own notices. A notice has no stamp, so in a
 * log it may become part of the record above it. It must not make that record count for an alert.
 */
export function ignoringNotices(test: LineTest): LineTest {
  const pick: LineTest['pick'] = async (scanner, lines, most) => {
    const hits = await test.pick(scanner, lines, Infinity);
    const { bytes } = scanner.engine.kernel;
    let kept = hits.length;
    if (kept > 0 && bytes.subarray(hits[0], hits[kept - 1]).includes(OWN_NAME)) {
      kept = 0;
      for (let at = 0; at < hits.length; at += 2) {
        if (isOwnNotice(bytes.toString('utf8', hits[at], hits[at + 1]))) continue;
        hits.copyWithin(kept, at, at + 2);
        kept += 2;
      }
    }
    return hits.subarray(0, Math.min(kept, most * 2));
  };
  return { pick, isOfFirstLine: test.isOfFirstLine };
}
