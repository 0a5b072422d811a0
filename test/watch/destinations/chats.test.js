const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const chats = require('../../support/chats');
const { against } = require('../../support/receiver');
const { suite } = require('../../support/suite');
const { Limiter } = require('../../support/watch-internals');

const test = suite('chats');
const ENV = { ALLOR_WATCH_SECRET: 'SEC+ret/=' };

async function send(kind, script, folder, mock = chats[kind](ENV.ALLOR_WATCH_SECRET)) {
  const result = await against(
    mock,
    `send() { allor-watch -q --to "${kind}:$URL&chat_id=-5" "$@"; }; ${script}`,
    folder,
    ENV,
  );
  return { ...result, messages: mock.messages, refusals: mock.refusals };
}

for (const kind of Object.keys(chats)) {
  test(`${kind}: a stream keeps to its limits, and each record is shown or summed up`, async (folder) => {
    const script = `for round in $(seq 12); do
      seq -f 'line %g <&> 日本語 "\`\`\`"' 300; sleep 0.1
    done | send`;
    const { status, messages, refusals } = await send(kind, script, folder);
    const text = messages.join('\n');
    const summed = (text.match(/\d+(?= more record)/g) ?? []).reduce((sum, each) => sum + Number(each), 0);
    assert.deepEqual([status, refusals, text.match(/^line /gm).length + summed], [0, [], 3600]);
  });

  test(`${kind}: every notice is named, and a long record is cut to fit`, async (folder) => {
    fs.writeFileSync(
      `${folder}/f`,
      Array.from({ length: 40 }, (_, index) => `k=${index} ${'&語'.repeat(1500)}\n`).join(''),
    );
    const { messages, refusals } = await send(kind, 'send --once f --alert name=n,by=k', folder);
    assert.deepEqual([refusals, new Set(messages.join().match(/FIRING n: k=\d+/g)).size], [[], 40]);
    assert.match(messages.join(), /cut short/);
  });
}

test('slack: no mention, link or markup survives', async (folder) => {
  const { requests } = await send('slack', "echo '<!channel> & *co*' | send", folder);
  assert.deepEqual(requests[0].json, {
    text: '&lt;!channel&gt; &amp; *co*',
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
  });
});

test('slack: two destinations with one URL share its limit', async (folder) => {
  const { messages, refusals } = await send('slack', 'echo x | send --to "slack:$URL&chat_id=-5"', folder);
  assert.deepEqual([messages, refusals], [['x', 'x'], []]);
});

test('discord: the text cannot leave its fence or mention anyone', async (folder) => {
  const { requests } = await send('discord', "echo '````` @everyone `' | send", folder);
  const { content, ...rest } = requests[0].json;
  assert.deepEqual(
    content.split('```').map((part) => part.includes('@everyone')),
    [false, true, false],
  );
  assert.deepEqual(rest, { allowed_mentions: { parse: [] }, flags: 4 });
});

test('lark: <at is broken', async (folder) => {
  const { messages } = await send('lark', `echo '<at user_id="all">x</at> <AT 1<2' | send`, folder);
  assert.deepEqual(messages, ['<\u200bat user_id="all">x<\u200b/at> <\u200bAT 1<2']);
});

for (const [kind, key, later] of [
  ['dingtalk', 'errcode', [130101, 410100, 660026, -1]],
  ['lark', 'code', [11232, 11233]],
]) {
  test(`${kind}: an error in a 200 is a failure, told in its words`, async (folder) => {
    const { status, stderr } = await send(kind, 'echo x | send', folder, chats[kind]('another'));
    assert.equal(status, 2);
    assert.match(stderr, /dropped 1: .*sign (not match|match fail)/);
  });

  test(`${kind}: a 200 without its code is no success`, async (folder) => {
    assert.equal((await send(kind, 'echo x | send', folder, () => ({ body: '<html>' }))).status, 2);
  });

  test(`${kind}: ${later.join(', ')} means later`, async (folder) => {
    const sendings = later.map((code) =>
      send(kind, 'echo x | send', folder, (_, index) => ({ body: { [key]: index === 0 ? code : 0 } })),
    );
    for (const { status, requests } of await Promise.all(sendings))
      assert.deepEqual([status, requests.length], [0, 2]);
  });
}

test('lark: 9499 is tried again only if it says "too many request"', async (folder) => {
  const after = (msg) =>
    send('lark', 'echo x | send', folder, (_, index) =>
      index === 0 ? { status: 400, body: { code: 9499, msg } } : { body: { code: 0 } },
    );
  const results = await Promise.all(['too many request', 'Bad Request'].map(after));
  assert.deepEqual(
    results.map(({ status, requests }) => [status, requests.length]),
    [
      [0, 2],
      [2, 1],
    ],
  );
});

test('telegram: a notice is plain text without previews, and names the machine and the source', async (folder) => {
  const { requests } = await send(
    'telegram',
    "echo '<b>*OOM*' >app.log; send --once app.log --alert pattern=OOM",
    folder,
  );
  assert.deepEqual(requests[0].json, {
    chat_id: '-5',
    text: `FIRING OOM: 1 record within 1m (on ${os.hostname()}, from app.log)\n  <b>*OOM*`,
    link_preview_options: { is_disabled: true },
  });
});

test('telegram: retry_after is obeyed, and a reply without ok is no success', async (folder) => {
  const replies = [{ status: 429, body: { ok: false, parameters: { retry_after: 2 } } }, { body: '<html>' }];
  const { status, requests } = await send('telegram', 'echo x | send', folder, (_, index) => replies[index]);
  assert.deepEqual([status, requests.length], [2, 2]);
  assert.ok(requests[1].at - requests[0].at >= 1995);
});

test('the lowest rate that is set for a URL holds, whatever its other destinations leave unset', () => {
  const pace = { rate: 0.25, burst: 5 };
  for (const users of [
    [{ rate: 0.01 }, {}],
    [{}, { rate: 0.01 }, { rate: 5 }],
    [{ pace, rate: 0.01 }, { pace }],
  ]) {
    const limiter = new Limiter().configure(users);
    limiter.spend()();
    assert.ok(limiter.waitMs() > 90_000);
  }
});

test('a quota holds however fast the configured rate is', () => {
  const limiter = new Limiter().configure([{ quotas: [[20, 60_000]], rate: 1000, burst: 1000 }]);
  for (let sent = 0; sent < 20; sent++) {
    assert.ok(limiter.waitMs() <= 0);
    limiter.spend()();
  }
  assert.ok(limiter.waitMs() > 50_000);
});

test.run();
