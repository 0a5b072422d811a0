// What is timed. `allor` and `peer` are shell commands whose output goes to a pipe. `same` turns the two
// outputs into what must be equal, and `before` makes a fresh file for a row that changes one. A row is a
// function of `input`, which makes a file and gives its number of lines, so that only those in use are made.
import { BIN } from '../lib/common.mjs';
import { wordOn } from './inputs.mjs';
import { COMMON_WORD, FOOTER } from './logs.mjs';
import { RARE_IN_TRACE, timeAt } from './structured-logs.mjs';

const LITERAL = "'connection reset by peer'";
const FIRST_LINE = ['sed -n 1p', 'cat'];
const FRESH_COPY = { before: 'rm -f copy; cp log copy; sync copy', result: 'cat copy', rounds: 5 };

const grepAndCat = (args, file = 'log') => `{ grep -m1 ${args} && cat; } <${file}`;
const scan = (args, file = 'log') => ({ file, allor: `allor ${args} ${file}`, peer: grepAndCat(args, file) });
const like = (file, args, peer) => ({ file, allor: `allor ${args} ${file}`, peer: `${peer} ${file}` });
const withWord = (word, args, peer) => like('everyday', `${args} ${word}`, `${peer} ${word}`);
const inPlace = (args, peer) => ({ ...FRESH_COPY, file: 'log', allor: `allor -o+ ${args} copy`, peer });

/** Each is the work, the peer's name, the target for the ratio, and the commands. */
export const ROWS = [
  ['Literal', 'grep and cat', 0.6, () => scan(LITERAL)],
  [
    'Literal',
    'rg -m1',
    1.7,
    () => ({ ...like('log', LITERAL, `rg -m1 ${LITERAL}`), needs: 'rg', same: FIRST_LINE }),
  ],
  ['Ignore-case literal', 'grep and cat', 0.6, () => scan(`--ignore-case ${LITERAL.toUpperCase()}`)],
  ['Three alternative literals', 'grep and cat', 0.5, () => scan("-E 'E4711|PANIC|OutOfMemory'")],
  ['No literal: [A-Z][0-9]{4}$', 'grep and cat', 0.9, () => scan("-E '[A-Z][0-9]{4}$'")],
  ['1,000 literals from -f', 'grep -Ff and cat', 1, () => ({ ...scan('-Ff words'), rounds: 5 })],
  [
    'From a pipe, with --or none',
    'the same pipe into grep',
    1,
    () => ({
      file: 'log',
      allor: `cat log | allor --or none ${LITERAL}`,
      peer: `cat log | grep -m1 ${LITERAL}`,
      same: FIRST_LINE,
    }),
  ],
  [
    'From a pipe, holding all of it',
    'sponge and grep',
    undefined,
    () => ({
      file: 'log',
      needs: 'sponge',
      rounds: 3,
      before: 'rm -f copy',
      allor: `cat log | allor ${LITERAL}`,
      peer: `cat log | sponge copy; ${grepAndCat(LITERAL, 'copy')}`,
    }),
  ],
  [
    '--each, a range every hundred lines',
    "sed -n '/A/,/B/p'",
    0.5,
    () => ({
      ...like(
        'blocks',
        "--each --from 'BEGIN block' --through 'END block'",
        "sed -n '/BEGIN block/,/END block/p'",
      ),
      rounds: 5,
    }),
  ],

  ['Everyday: --only INFO', 'grep', 1, () => like('everyday', '--only INFO', 'grep INFO')],
  [
    'Everyday: --exclude, dropping a quarter',
    'grep -v',
    1,
    (_, log) => withWord(wordOn(0.25, log), '--exclude', 'grep -v'),
  ],
  ['Everyday: -n --only INFO', 'grep -n', 1, () => like('everyday', '-n --only INFO', 'grep -n INFO')],
  [
    'Everyday: --color=always --only, a word on an eighth',
    'grep --color=always',
    1,
    (_, log) => withWord(wordOn(0.125, log), '--color=always --only', 'grep --color=always'),
  ],
  [
    'Everyday: a literal in UTF-16',
    'rg -m1',
    1.2,
    () => ({
      ...like('utf16', LITERAL, `rg -m1 ${LITERAL}`),
      needs: 'rg',
      same: ['iconv -f UTF-16 -t UTF-8 | sed -n 1p', 'cat'],
    }),
  ],
  [
    'Everyday: --drop-last 5 from a pipe',
    'head -n -5',
    1.3,
    () => ({
      file: 'everyday',
      allor: 'cat everyday | allor --drop-last 5',
      peer: 'cat everyday | head -n -5',
    }),
  ],

  [
    '-o+, keeping the last 1%',
    'grep -q and rm',
    0.9,
    () => ({
      ...inPlace(LITERAL, `grep -q ${LITERAL} copy && rm copy`),
      result: `cat copy 2>/dev/null || ${grepAndCat(LITERAL)}`,
    }),
  ],
  [
    '-o+, keeping the last 99%',
    'grep, cat, sync, mv',
    1.2,
    () =>
      inPlace(
        "'checkpoint one percent'",
        `${grepAndCat("'checkpoint one percent'", 'copy')} >new && sync new && mv new copy`,
      ),
  ],
  [
    '-o+ --last --until, a footer',
    'sed -i',
    0.04,
    () => ({ ...inPlace(`--last --until '^${FOOTER}'`, `sed -i '/^${FOOTER}/,$d' copy`), rounds: 3 }),
  ],
  [
    '-o+ --diff of one line',
    'sed and diff -u',
    undefined,
    () => ({
      file: 'log',
      allor: `allor -o+ --diff --at ${LITERAL} --replace-with - log <<<mended`,
      peer: `sed '/connection reset by peer/c mended' log | diff -u --label log --label log log -`,
      rounds: 1,
    }),
  ],
  [
    '-o+ --live --tail 100MB',
    "1.5 × fallocate, plus Node's start",
    1,
    () => ({
      ...inPlace(
        '--live --tail 100MB',
        'fallocate -c -l $((($(stat -c %s copy) - 100000000) / 4096 * 4096)) copy; sync copy',
      ),
      result: 'tail -c 99000000 copy',
      allowance: (seconds, start) => 1.5 * seconds + start,
    }),
  ],
  [
    '-o+ on 1,000 small files',
    'a loop of sed -i and sync',
    1,
    () => ({
      allor: 'allor -o+ 15 small/*',
      peer: `for f in small/*; do sed -i -n '/15/,$p' $f; sync $f; done`,
      before:
        'rm -rf small; mkdir small; for n in {1..1000}; do echo "$(<nums)" >small/$n; done; sync -f small',
      result: 'cat small/*',
      rounds: 3,
    }),
  ],
  [
    'allor -i nums -m2 5',
    'Node on an empty file',
    1.35,
    () => ({ allor: 'allor -i nums -m2 5', peer: 'node empty.cjs', same: ['cat', 'seq 15 20'], rounds: 61 }),
  ],
];

const jq = (test, filter) => ({
  ...like('json', `--where '${test}'`, `jq -c 'select(${filter})'`),
  needs: 'jq',
  rounds: 1,
});

/** These need a generated log. */
export const GENERATED_ROWS = [
  [
    'The millionth match of a word on every tenth line',
    'grep -m',
    1,
    (input) => {
      const args = `-m${Math.min(1e6, Math.floor(input('log') / 10))} ${COMMON_WORD}`;
      return { ...like('log', args, `grep ${args}`), same: ['sed -n 1p', 'tail -n 1'] };
    },
  ],
  ['A literal in mostly non-ASCII text', 'grep and cat', 1, () => scan("'Соединение разорвано'", 'foreign')],
  [
    'Logs: --since, 95% of the way down',
    'dateutils.dgrep',
    0.7,
    (input) => {
      const time = timeAt(Math.floor(input('log') * 0.96)).slice(0, 19);
      return {
        ...like('log', `--since ${time}Z`, `dateutils.dgrep -i %FT%T '>=${time}' <`),
        needs: 'dateutils.dgrep',
        same: ['grep ^2026', 'cat'],
        rounds: 5,
      };
    },
  ],
  [
    'Logs: --since --sorted, the last thousand records',
    'Node on an empty file',
    2,
    (input) => {
      const args = `--since ${timeAt(input('traces') - 1000)} traces`;
      return {
        allor: `allor --sorted ${args}`,
        peer: 'node empty.cjs',
        same: ['cat', `node ${BIN} ${args}`],
        rounds: 31,
      };
    },
  ],
  ['Logs: --where level=error', 'jq', 0.1, () => jq('level=error', '.level == "error"')],
  ["Logs: --where 'status>=500'", 'jq', 0.12, () => jq('status>=500', '.status >= 500')],
  [
    'Logs: --records --only, a rare word',
    'the same without --records',
    1.5,
    () => ({
      ...like('traces', `--records --only ${RARE_IN_TRACE}`, `node ${BIN} --only ${RARE_IN_TRACE}`),
      same: [`grep ${RARE_IN_TRACE}`, 'cat'],
    }),
  ],
];
