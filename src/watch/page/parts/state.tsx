/** The header's word on the run: live, paused, ended or out of reach. */
import type { VNode } from 'preact';
import { visible } from '../runs';
import type { Session } from '../session';

export function RunState({ session: { client, feed } }: { session: Session }): VNode {
  const { sources = [] } = client.status?.stats ?? {};
  const ended = sources.filter(({ state, status }) => state === 'ended' && status !== undefined);
  const worst = ended.find(({ status }) => status !== 0) ?? ended.at(0);
  const tone = worst?.status ? 'failed' : 'ended';
  const say = (classes: string, text: string): VNode => (
    <span class={`state ${classes}`} role="status">
      {text}
    </span>
  );
  if (client.state === 'reconnecting') return say('reconnecting', 'Reconnecting');
  if (client.state !== 'connected' || !client.status) return say('connecting', 'Connecting');
  if (sources.length > 0 && sources.every(({ state }) => state === 'ended'))
    return say(tone, worst ? `Ended with status ${worst.status}` : 'Ended');
  return (
    <>
      {feed.pause ? say('paused', 'Paused') : say('live', 'Live')}
      {worst && say(`${tone} partly`, `${visible(worst.name)} ended with status ${worst.status}`)}
    </>
  );
}
