// Mocks of the chat services, which refuse what the real ones are documented to. Each is an `answer` for a
// receiver.
const { createHmac } = require('node:crypto');

const HOUR_MS = 3_600_000;

/**
 * `judge` gives a refusal or nothing. `messages` gets the text of what is accepted, and `refusals` the rest.
 */
function mock(textOf, judge, success) {
  const times = [];
  const answer = (request) => {
    const within = (ms) => times.filter((time) => request.at - time < ms).length;
    const refusal = judge(request, textOf(request.json), within);
    if (refusal) {
      answer.refusals.push(refusal);
      return refusal;
    }
    times.push(request.at);
    answer.messages.push(textOf(request.json));
    return success(within);
  };
  return Object.assign(answer, { messages: [], refusals: [] });
}

const slack = () =>
  mock(
    (json) => json.text,
    (_, text, within) => {
      if (within(1000) >= 1) return { status: 429, body: 'rate_limited', headers: { 'retry-after': '1' } };
      return (!text.trim() || text.length > 4000) && { status: 400, body: 'invalid_payload' };
    },
    () => ({ body: 'ok' }),
  );

/** Two messages in a second. */
const discord = () =>
  mock(
    (json) => json.content,
    ({ headers, url }, text, within) => {
      if (!headers['user-agent'].startsWith('DiscordBot')) return { status: 403, body: 'blocked' };
      if (within(1000) >= 2) return { status: 429, body: { retry_after: 1 } };
      return (
        (text.length > 2000 || url.searchParams.get('wait') !== 'true') && {
          status: 400,
          body: { code: 50035 },
        }
      );
    },
    (within) => ({
      body: { id: '1' },
      headers: { 'x-ratelimit-remaining': String(2 - within(1000)), 'x-ratelimit-reset-after': '1.0' },
    }),
  );

const dingtalk = (secret) =>
  mock(
    (json) => json.text.content,
    ({ url: { searchParams: query }, body }, _, within) => {
      const timestamp = query.get('timestamp');
      const sign = createHmac('sha256', secret).update(`${timestamp}\n${secret}`).digest('base64');
      if (query.get('sign') !== sign || !(Math.abs(Date.now() - timestamp) < HOUR_MS)) {
        return { body: { errcode: 310000, errmsg: 'sign not match' } };
      }
      if (within(60_000) >= 20) return { body: { errcode: 130101, errmsg: 'send too fast' } };
      return Buffer.byteLength(body) > 20_000 && { body: { errcode: 460101, errmsg: 'message too long' } };
    },
    () => ({ body: { errcode: 0, errmsg: 'ok' } }),
  );

const lark = (secret) =>
  mock(
    (json) => json.content.text,
    ({ json: { timestamp, sign }, body }, _, within) => {
      const wanted = createHmac('sha256', `${timestamp}\n${secret}`).update('').digest('base64');
      if (sign !== wanted || !(Math.abs(Date.now() - timestamp * 1000) < HOUR_MS)) {
        return { body: { code: 19021, msg: 'sign match fail' } };
      }
      if (within(1000) >= 5 || within(60_000) >= 100)
        return { body: { code: 11232, msg: 'frequency limited' } };
      return Buffer.byteLength(body) > 20_000 && { body: { code: 9499, msg: 'Bad Request' } };
    },
    () => ({ body: { code: 0, msg: 'success' } }),
  );

const telegram = () =>
  mock(
    (json) => json.text,
    ({ json }, text, within) => {
      if (within(1000) >= 1 || within(60_000) >= 20)
        return { status: 429, body: { ok: false, error_code: 429, parameters: { retry_after: 1 } } };
      const isBad = !json.chat_id || !text.trim() || text.length > 4096 || !text.isWellFormed();
      return isBad && { status: 400, body: { ok: false, error_code: 400, description: 'Bad Request' } };
    },
    () => ({ body: { ok: true, result: {} } }),
  );

module.exports = { slack, discord, dingtalk, lark, telegram };
