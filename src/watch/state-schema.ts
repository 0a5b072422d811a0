/**
 * The shape of the state file. It is a small bundle of its own, with a part of zod, which only a run that
 * finds a state file loads. Keys that it does not name are let through.
 */
import * as z from 'zod/mini';

/** Milliseconds since 1970, within the range of a Date. */
const time = z.number().check(z.gt(-(2 ** 52)), z.lt(2 ** 52));
const texts = z.array(z.string());
const key = z.nullable(z.string());
const table = <T extends z.ZodMiniType>(entry: T) => z.record(z.string(), entry);

const FIRING = z.looseObject({
  since: time,
  isFlapping: z.boolean(),
  quietFrom: z.nullable(time),
  noticedAt: time,
  count: z.number(),
});

const TALLY = z.looseObject({
  key,
  times: z.array(time).check(z.minLength(1)),
  fired: z.array(time),
  firing: z.nullable(FIRING),
  source: z.optional(z.string()),
});

const SOURCE_FAILURE = z.looseObject({
  origin: z.string(),
  source: z.string(),
  problem: z.string(),
  failingSince: time,
  firedAt: z.nullable(time),
  noticedAt: z.nullable(time),
});

const FIRST_DELIVERY = z.looseObject({ name: z.string(), key, since: time, deliveredAt: time });

const isoTime = z.string().check(z.refine((text) => !Number.isNaN(Date.parse(text))));
const NOTICE = z.looseObject({
  name: z.string(),
  state: z.enum(['firing', 'resolved']),
  key,
  time: isoTime,
  since: isoTime,
  message: z.string(),
  records: z.array(z.looseObject({ text: z.string() })),
  sources: z.optional(texts),
});

const QUEUE = z.looseObject({
  notices: z.array(NOTICE),
  records: z.array(z.looseObject({ source: z.string(), base64: z.string(), time })),
});

/** @param isLogPosition The follower's own check of its part. */
export function isState(value: unknown, isLogPosition: (value: unknown) => boolean): boolean {
  const snapshot = {
    clock: z.nullable(z.looseObject({ time, wall: time })),
    alerts: table(z.looseObject({ tallies: z.array(TALLY) })),
    sources: table(
      z.looseObject({
        watched: texts,
        logs: table(z.custom(isLogPosition)),
        takers: table(texts),
        partial: z.optional(table(z.looseObject({ size: z.number(), sha256: z.string(), takers: texts }))),
      }),
    ),
    failures: z.optional(z.array(SOURCE_FAILURE)),
  };
  const state = z.looseObject({
    ...snapshot,
    firstDeliveries: z.optional(table(z.array(FIRST_DELIVERY))),
    ending: z.optional(z.looseObject({ ...snapshot, queues: table(QUEUE) })),
  });
  return state.safeParse(value).success;
}
