/** The routes that give records. */
import { syntaxOf } from '../config/values';
import { MAX_HELD_RECORDS, type Row } from '../page/protocol';
import { plainRecord } from '../plain';
import type { LogRecord } from '../types';
import { HeldLog } from './held/held-log';
import { startOfLatest } from './held/latest';
import { HttpError } from './http-error';
import { fieldOf, floorOf, recordRangeOf, viewOf } from './messages';
import { type Answer, JSON_TYPE, json, type RouteHandler, type Routes } from './route';
import type { SearchJob } from './scheduler';
import { isLasting } from './search/ids';
import { stepsOf } from './search/log';
import { type Hit, HitMerge, PORTION_BYTES, portionsOf, recordsOf, rowsOf } from './search/merge';
import { type Query, queryOfRule, queryOfView } from './search/query';
import { plainRowOf } from './search/rows';
import { LogSearch, type Searcher } from './search/search';
import { countValues, ValueCounter } from './search/top';

/** Of `limit`, `before` and `after`, on the routes that read the disk. */
const MAX_COUNT = 1000;
const DEFAULTS = { records: 1000, hits: 1000, values: 100, neighbours: 10 };

/** Hits whose first rows have been read, so that a change to a file is met before the answer begins. */
interface Result {
  readonly search: LogSearch;
  readonly first: Row[];
  readonly rest: readonly Hit[][];
}

export function searchRoutesOf(searcher: Searcher): Routes {
  const { watcher, store } = searcher.monitor;
  const queryOf = (parameters: URLSearchParams): Query => {
    const [only, exclude, where] = ['only', 'exclude', 'where'].map((name) =>
      parameters.getAll(name).filter(Boolean),
    );
    return queryOfRule({ ...syntaxOf(watcher.config.filters ?? {}), only, exclude, where });
  };

  const records: RouteHandler = async ({ parameters, signal }) => {
    const limit = Math.min(countIn(parameters, 'limit', 1, DEFAULTS.records), MAX_HELD_RECORDS);
    const context = searcher.contextFor(queryOf(parameters), signal);
    const log = new HeldLog(context, { from: 0, to: store.end });
    const range = { ...log.range, from: await startOfLatest(context, log, limit) };
    const portions = allOf(context.job, new HitMerge([log], [range], 'down', context.query.grades));
    return { type: JSON_TYPE, body: jsonOfRecords(portions, plainRecord) };
  };

  const text: RouteHandler = async ({ body, signal }) => {
    const message = await body();
    const query = queryOfView(viewOf(message.view));
    if (message.whole === true) {
      const snapshot = await searcher.snapshot(query, signal, floorOf(message));
      const search = new LogSearch(searcher, snapshot, query, signal, true);
      return { type: 'text/plain', body: textOfRecords(allOf(search.job, search.merge('down'))) };
    }
    const context = searcher.contextFor(query, signal);
    const log = new HeldLog(context, recordRangeOf(message, store.end));
    const merge = new HitMerge([log], [log.range], 'down', query.grades);
    return { type: 'text/plain', body: textOfRecords(allOf(context.job, merge)) };
  };

  const search: RouteHandler = async ({ parameters, signal }) => {
    const count = Math.min(countIn(parameters, 'limit', 0, DEFAULTS.hits), MAX_COUNT);
    let total = 0;
    const result = await searcher.attempt(queryOf(parameters), signal, async (own) => {
      const merge = own.merge('up');
      total = 0;
      merge.onStep = (_, { bounds }) => {
        total += bounds.length / 2;
      };
      const latest = await resultOf(own, await merge.take({ count }));
      const { rest } = merge;
      for (const [index, log] of own.logs.entries())
        for await (const { bounds } of stepsOf(log, 'down', rest[index], false)) total += bounds.length / 2;
      return latest;
    });
    return answerOf(result, { total });
  };

  /** Undefined if the record is gone, or was never there. */
  const around = async (
    link: string,
    before: number,
    after: number,
    signal: AbortSignal,
  ): Promise<Result | undefined> => {
    const id = searcher.ids.decode(link);
    const source = id && (await searcher.sourceOf(id));
    if (!id || source === undefined) return undefined;
    return searcher.attempt(queryOfView({ source }), signal, async (own) => {
      const positions = await own.positionsOf(id);
      if (!positions) return undefined;
      const above = await own.merge('up', positions).take({ count: before });
      const [hit, ...below] = await own.merge('down', positions).take({ count: after + 1 });
      // The id of a file's last record changes as lines are added, and the caller knows the record by the one it gave.
      return hit && resultOf(own, [...above, isLasting(id) ? { ...hit, link } : hit, ...below]);
    });
  };
  const context: RouteHandler = async ({ parameters, signal }) => {
    const [before, after] = ['before', 'after'].map((name) =>
      Math.min(countIn(parameters, name, 0, DEFAULTS.neighbours), MAX_COUNT),
    );
    const id = parameters.get('id');
    if (id === null) throw new HttpError(400, 'id: give the id of a record, as /api/search has it');
    const result = await around(id, before, after, signal);
    if (!result) throw new HttpError(404, 'the record is gone, or was never there');
    return answerOf(result, {});
  };
  const link: RouteHandler = async ({ body, signal }) => {
    const given = String((await body()).link);
    return json({ link: (await around(given, 0, 0, signal))?.first[0]?.link ?? given });
  };

  const top: RouteHandler = async ({ parameters, signal }) => {
    const field = fieldOf(parameters.get('field'));
    const limit = Math.min(countIn(parameters, 'limit', 1, DEFAULTS.values), MAX_COUNT);
    return searcher.attempt(queryOf(parameters), signal, async (own) => {
      const { values, isExact } = (await countValues(own, field, new ValueCounter())).top(limit);
      return json({
        values: values.map(({ value, count }) => ({ value, count })),
        exact: isExact,
        ...problemsOf(own),
      });
    });
  };

  return {
    '/api/records': { GET: records },
    '/api/text': { POST: text },
    '/api/search': { GET: search },
    '/api/context': { GET: context },
    '/api/link': { POST: link },
    '/api/top': { GET: top },
  };
}

function countIn(parameters: URLSearchParams, name: string, least: 0 | 1, usual: number): number {
  const text = parameters.get(name) || String(usual);
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new HttpError(400, `${name}: it must be a whole number${least > 0 ? ' above 0' : ''}`);
}

async function resultOf(search: LogSearch, hits: readonly Hit[]): Promise<Result> {
  const [first, ...rest] = portionsOf(hits);
  return { search, first: await rowsOf(first), rest };
}

function answerOf({ search, first, rest }: Result, more: object): Answer {
  async function* portions(): AsyncGenerator<Row[]> {
    yield first;
    for (const hits of rest) yield await search.run(() => rowsOf(hits));
  }
  const plain = (row: Row): object => ({ id: row.link, ...plainRowOf(row), unfinished: row.isUnfinished });
  return { type: JSON_TYPE, body: jsonOfRecords(portions(), plain, { ...more, ...problemsOf(search) }) };
}

/** An answer that lacks a file says so. */
function problemsOf({ snapshot: { problems } }: LogSearch): object {
  return problems.length > 0 ? { problems } : {};
}

/** Between two portions the job is at rest, so a slow client holds nothing. */
async function* allOf(job: SearchJob, merge: HitMerge): AsyncGenerator<LogRecord[]> {
  while (!merge.isDone)
    yield await job.run(async () => recordsOf(await merge.take({ count: MAX_COUNT, bytes: PORTION_BYTES })));
}

async function* jsonOfRecords<T>(
  portions: AsyncIterable<T[]>,
  plain: (record: T) => object,
  more: object = {},
): AsyncGenerator<string> {
  let comma = '';
  yield '{"records":[';
  for await (const portion of portions) {
    if (portion.length === 0) continue;
    yield comma + JSON.stringify(portion.map(plain)).slice(1, -1);
    comma = ',';
  }
  const members = JSON.stringify(more).slice(1, -1);
  yield `]${members && `,${members}`}}\n`;
}

async function* textOfRecords(portions: AsyncIterable<LogRecord[]>): AsyncGenerator<string> {
  for await (const portion of portions) yield portion.map(({ text }) => `${text}\n`).join('');
}
