// What is timed. `allor` and `peer` are shell commands whose output goes to a pipe. `same` turns the two
// outputs into what must be equal, and `before` makes a fresh file for a row that changes one.
import { COMMON_WORD, FOOTER } from './logs.mjs';

const LITERAL = "'connection reset by peer'";
const grepAndCat = (args, file = 'log') => `{ grep -m1 ${args} && cat; } <${file}`;
const scan = (work, args, target, file = 'log') => ({
  work,
  peerName: 'grep and cat',
  allor: `allor ${args} ${file}`,
  peer: grepAndCat(args, file),
  target,
  rounds: 15,
});
const inPlace = (work, args, peerName, peer, target) => ({
  work,
  peerName,
  allor: `allor -o+ ${args} copy`,
  peer,
  target,
  before: 'rm -f copy; cp log copy; sync copy',
  result: 'cat copy',
});

/** @param nth Which match of the common word lies at the target. Undefined for a real log, which lacks the word. */
export function rowsFor(nth) {
  return [
    scan('Literal', LITERAL, 0.6),
    {
      ...scan('Literal', LITERAL, 1.7),
      peerName: 'rg -m1',
      peer: `rg -m1 ${LITERAL} log`,
      needs: 'rg',
      same: ['sed -n 1p', 'cat'],
    },
    scan('Ignore-case literal', `--ignore-case ${LITERAL.toUpperCase()}`, 0.6),
    scan('Three alternative literals', "-E 'E4711|PANIC|OutOfMemory'", 0.5),
    scan('No literal: [A-Z][0-9]{4}$', "-E '[A-Z][0-9]{4}$'", 0.9),
    nth && {
      ...scan(`Match ${nth} of a word on every tenth line`, `-m${nth} ${COMMON_WORD}`, 1),
      peerName: `grep -m${nth}`,
      peer: `grep -m${nth} ${COMMON_WORD} log`,
      same: ['sed -n 1p', 'tail -n 1'],
    },
    { ...scan('1,000 literals from -f', '-Ff words', 1), peerName: 'grep -Ff and cat' },
    nth && scan('A literal in mostly non-ASCII text', "'Соединение разорвано'", 1, 'foreign'),
    {
      work: 'From a pipe, with --or none',
      peerName: 'the same pipe into grep',
      allor: `cat log | allor --or none ${LITERAL}`,
      peer: `cat log | grep -m1 ${LITERAL}`,
      target: 1,
      rounds: 15,
      same: ['sed -n 1p', 'cat'],
    },
    {
      ...scan('From a pipe, holding all of it'),
      peerName: 'sponge and grep',
      needs: 'sponge',
      rounds: 5,
      before: 'rm -f copy',
      allor: `cat log | allor ${LITERAL}`,
      peer: `cat log | sponge copy; ${grepAndCat(LITERAL, 'copy')}`,
    },
    inPlace(
      '-o+, keeping the last 1%',
      LITERAL,
      'sed -i',
      `sed -i -n '/connection reset by peer/,$p' copy`,
      0.2,
    ),
    inPlace(
      '-o+, keeping the last 99%',
      "'checkpoint one percent'",
      'grep, cat, sync, mv',
      `${grepAndCat("'checkpoint one percent'", 'copy')} >new && sync new && mv new copy`,
      1.2,
    ),
    inPlace(
      '-o+ --last --until, a footer',
      `--last --until '^${FOOTER}'`,
      'sed -i',
      `sed -i '/^${FOOTER}/,$d' copy`,
      0.04,
    ),
    {
      work: 'allor -i nums -m2 5',
      peerName: 'Node on an empty file',
      allor: 'allor -i nums -m2 5',
      peer: 'node empty.cjs',
      target: 1.35,
      same: ['cat', 'seq 15 20'],
      rounds: 61,
    },
    {
      work: '-o+ on 1,000 small files',
      peerName: 'a loop of sed -i and sync',
      allor: 'allor -o+ 15 small/*',
      peer: `for f in small/*; do sed -i -n '/15/,$p' $f; sync $f; done`,
      target: 1,
      before:
        'rm -rf small; mkdir small; for n in {1..1000}; do echo "$(<nums)" >small/$n; done; sync -f small',
      result: 'cat small/*',
    },
  ].filter(Boolean);
}
