/** Stands in for the page while there is no token, or a wrong one. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { tokenIn } from '../address';
import type { Client } from '../client';

export function Gate({ client }: { client: Client }): VNode {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  const isDenied = client.state === 'denied';
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    const given = input.current?.value.trim() ?? '';
    client.unlock(tokenIn(given) ?? given);
  };
  return (
    <main class="gate">
      <form onSubmit={onSubmit}>
        <img src="icon.svg" alt="" width="36" height="36" />
        <h1>{isDenied ? 'That token is not right' : 'This log needs its token'}</h1>
        <p>
          {isDenied && 'allor-watch makes a new one each time it starts. '}
          Paste the link that it printed, which ends in <code>#token=…</code>
        </p>
        <label for="token">Token or link</label>
        <div class="pair">
          <input id="token" type="password" autocomplete="off" required ref={input} />
          <button type="submit" class="button primary">
            Open
          </button>
        </div>
      </form>
    </main>
  );
}
