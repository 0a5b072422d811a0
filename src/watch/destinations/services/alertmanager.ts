import { hostname } from 'node:os';
import { cutToFit, isoOf } from '../../plain';
import type { Notice } from '../../types';
import { MAX_REQUEST_BYTES, Room, sourcesOf } from '../packing';
import type { Service } from './service';

const ROUTE = '/api/v2/alerts';
const DESCRIPTION_LENGTH = 4000;
/**
 * Alertmanager tells its receivers nothing of an alert that ends before its group is next flushed. By default
 * that is after 30 s for a new group, and after up to five minutes for a group that it has already notified.
 */
const LEAST_FIRING_MS = 6 * 60_000;

export const alertmanager: Service = {
  keys: [],
  forgetsAlerts: true,
  pack: ({ notices }, _config, firstDeliveries) => {
    const now = Date.now();
    const alerts = new Room(MAX_REQUEST_BYTES - 2).fill(notices, (notice) =>
      JSON.stringify(alertOf(notice, now, firstDeliveries?.timeOf(notice) ?? now)),
    );
    return { content: `[${alerts.join()}]`, notices: alerts.length, records: 0 };
  },
  request: (body, url) => {
    const base = url.pathname.replace(/\/+$/, '');
    url.pathname = base.endsWith(ROUTE) ? base : base + ROUTE;
    return { body };
  },
};

function alertOf(notice: Notice, now: number, firstDeliveredAt: number): object {
  const { name, state, key, by, since, time, message, records, labels, host = hostname() } = notice;
  return {
    labels: { alertname: name, ...(by !== undefined && key !== null && { [labelOf(by)]: key }), ...labels },
    annotations: {
      summary: message,
      description: cutToFit(records.map(({ text }) => text).join('\n'), DESCRIPTION_LENGTH),
      host,
      source: sourcesOf(notice).join(', ') || undefined,
    },
    // A log may be stamped ahead of the clock, and Alertmanager refuses an alert that ends before it starts.
    startsAt: isoOf(Math.min(Date.parse(since), Date.parse(time), now)),
    endsAt: state === 'resolved' ? isoOf(Math.max(now, firstDeliveredAt + LEAST_FIRING_MS)) : undefined,
  };
}

function labelOf(field: string): string {
  return field === '@source' ? 'source' : field.replace(/\W/g, '_').replace(/^(?=\d|alertname$)/, '_');
}
