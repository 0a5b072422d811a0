// The benchmark's inputs. Each has one target line 99% of the way down, and a short footer.
import { closeSync, fsyncSync, openSync, readFileSync, writeFileSync } from 'node:fs';

export const TARGET =
  '2026-03-02T23:41:07.118Z FATAL [pool-2] ledger: connection reset by peer, Соединение разорвано, code E4711\n';
export const FOOTER = '-- end of log --';
/** On every tenth line of the generated log. */
export const COMMON_WORD = 'committed';

let state = 1;
function random(limit) {
  state = (Math.imul(state, 1103515245) + 12345) | 0;
  return (state >>> 8) % limit;
}
const pick = (text) => {
  const words = text.split(/,\s*/);
  return () => words[random(words.length)];
};
const hex = () => (random(1 << 24) + (1 << 24)).toString(16).slice(1);

const level = pick('INFO , INFO , INFO , INFO , INFO , DEBUG, DEBUG, WARN , ERROR');
const service = pick('gateway, orders, billing, search, auth, mailer, ledger, cache');
const route = pick('/api/orders, /api/users, /api/search, /static/app.js, /health, /login');
const method = pick('GET, GET, GET, POST, PUT, DELETE');
const russian = pick(
  'запрос, пользователь, соединение, установлено, ошибка, сервер, обработан, Сеанс, закрыт, очередь, 请求, 完成, データ',
);
const MESSAGES = [
  () =>
    `${method()} ${route()}/${random(99999)} status=${200 + random(3) * 100} took ${random(900)} ms from 10.${random(255)}.0.${random(255)}`,
  () => `connection ${hex()} to db-${random(9)} returned to the pool after ${random(5000)} ms`,
  () => `Cache miss for key user:${random(999999)}:profile, loading from the Primary store`,
  () => `peer ${hex()} sent heartbeat, lag ${random(300)} ms, term ${random(40)}`,
  () => `Retrying job ${hex()}-${hex()} (attempt ${random(5) + 1} of 5): upstream timeout`,
  () => `session reset for account ${random(999999)}, trace=${hex()}${hex()}`,
];

const prefix = (index) =>
  `${new Date(1772400000000 + index * 8).toISOString()} ${level()} [pool-${random(8)}] ${service()}: `;

export function serviceLine(index) {
  const commit = () => `transaction ${hex()} ${COMMON_WORD}, ${random(90)} rows`;
  return `${prefix(index)}${(index % 10 === 0 ? commit : MESSAGES[random(MESSAGES.length)])()}\n`;
}

export function foreignLine(index) {
  return `${index} ${Array.from({ length: 7 }, russian).join(' ')}\n`;
}

/** Repeats the lines of a real log. */
export function linesOf(path) {
  const lines = readFileSync(path, 'utf8').split('\n').filter(Boolean);
  return (index) => `${lines[index % lines.length]}\n`;
}

/** Returns the number of lines above the target. */
export function writeLog(path, size, lineAt) {
  const fd = openSync(path, 'w');
  let index = 0;
  let written = 0;
  const fillTo = (end) => {
    while (written < end) {
      const bytes = Buffer.from(Array.from({ length: 1000 }, () => lineAt(index++)).join(''));
      writeFileSync(fd, bytes);
      written += bytes.length;
    }
  };
  fillTo(size * 0.01);
  writeFileSync(fd, 'checkpoint one percent\n');
  fillTo(size * 0.99);
  const above = index;
  writeFileSync(fd, TARGET);
  fillTo(size);
  writeFileSync(fd, `${FOOTER}\nwritten by the benchmark\n`);
  fsyncSync(fd);
  closeSync(fd);
  return above;
}

/** A thousand identifiers that do not occur, but for the last. */
export function wordList() {
  const word = () => `${pick('job , trace=, user:, peer , E, node-')()}${hex()}${hex().slice(random(4))}z`;
  return `${Array.from({ length: 999 }, word).join('\n')}\nE4711\n`;
}
