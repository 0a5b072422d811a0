/** Finds out whether a query tests a field that no record has. */
import type { Counts } from '../../page/protocol';
import { flattened, quotedField } from '../../page/terms';
import { type Query, queryOfRule } from './query';
import { LogSearch, type Searcher } from './search';
import type { Snapshot } from './snapshot';

/** Every record has these. */
const BUILT_IN = ['time', 'message', 'template', '@source'];
const SAMPLED_RECORDS = 200;
const MAX_KNOWN = 24;

export async function unknownFieldsOf(
  searcher: Searcher,
  snapshot: Snapshot,
  { fields: tested, showsSource }: Query,
  signal: AbortSignal,
): Promise<Counts['unknown']> {
  const searchFor = (where: string[]): LogSearch =>
    new LogSearch(searcher, snapshot, { ...queryOfRule({ where }), showsSource }, signal);
  const fields: string[] = [];
  for (const field of tested.filter((name) => !BUILT_IN.includes(name))) {
    const search = searchFor([quotedField(field)]);
    if ((await search.run(() => search.merge('up').take({ count: 1 }))).length === 0) fields.push(field);
  }
  if (fields.length === 0) return undefined;
  const known = await knownFieldsOf(searchFor([]));
  return known && { fields, known };
}

/** The fields of the latest records, the most frequent first. Undefined if there are no records. */
function knownFieldsOf(search: LogSearch): Promise<string[] | undefined> {
  return search.run(async () => {
    const hits = await search.merge('up').take({ count: SAMPLED_RECORDS });
    const counts = new Map<string, number>();
    for (const { log, start, end } of hits) {
      const [record] = await log.records([start, end]);
      const names = new Set(flattened(record?.fields ?? {}).map(([name]) => name));
      if (record?.level) names.add('level');
      for (const name of names) if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    const names = [...counts].sort(([, one], [, other]) => other - one).map(([name]) => name);
    return hits.length > 0 ? [...new Set([...names.slice(0, MAX_KNOWN), 'message', 'template'])] : undefined;
  });
}
