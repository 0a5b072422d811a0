import { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import type { FollowOptions } from '../options/types';
import { ABOUT_OUTPUT, call, refuse, taskFor } from './call';
import { Handover } from './handover';

/**
 * Follows a growing file, and yields the kept lines as text, without their line ends. It ends at the
 * cut's end, and when the loop is left. Nothing is read ahead of a slow consumer.
 *
 * @example
 * for await (const line of follow({ input: 'app.log', through: 'Server started', timeout: '30s' })) {
 *   console.log(line);
 * }
 */
export async function* follow(options: FollowOptions): AsyncGenerator<string, void> {
  refuse('follow', options, ABOUT_OUTPUT);
  const { task, abort, detach } = taskFor(options).fork();
  const chunks = new Handover<Buffer>();
  const output = new Writable({ write: (chunk, _encoding, used) => chunks.give(chunk, used) });
  const running = call({ ...options, follow: true, output }, task, { wantsText: true });
  const ended = running.catch(() => {}).then(() => chunks.end());
  const lineEnd = options.nullData ? '\0' : options.binary ? '\n' : /\r?\n/;
  const decoder = new StringDecoder();
  let unfinished = '';
  try {
    for await (const chunk of chunks.take()) {
      const lines = (unfinished + decoder.write(chunk)).split(lineEnd);
      unfinished = lines.pop() ?? '';
      yield* lines;
    }
    await running;
    unfinished += decoder.end();
    if (unfinished) yield unfinished;
  } finally {
    abort();
    detach();
    await ended;
  }
}
