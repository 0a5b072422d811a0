// How the command reports mistakes. test/run/mistakes.test.js has the signs of each.
const { suite } = require('../support/suite');

const test = suite('mistakes on the command line');

const COMMENT = String.raw`printf '/* c */\na\nb /* n */\nc\n'`;
const REMOVE = String.raw`--from '^/\*' --through '\*/' --complement`;
const leaving = (file, command) => `cp ${file} was; ${command}; s=$?; cmp ${file} was && exit $s`;

test.example('a warning is one line on stderr, and leaves the result and the status', {
  run: `${COMMENT} >f; allor -o+ -q ${REMOVE} f && cat f`,
  status: 0,
  says: /^allor: f: line 1 has both the start and an end/,
  prints: 'echo c',
});
test.example('a cut to stdout or to a path gets no warning', {
  run: `${COMMENT} >f; allor --strict ${REMOVE} f && allor --strict -o g ${REMOVE} f && cat g`,
  prints: 'echo c; echo c',
});
test.example('--strict refuses one file, takes back its saved lines, and cuts the next', {
  run: String.raw`${COMMENT} >f; printf '/*\n*/\nb\n' >g
        allor -o+ --strict --backup --save-removed old ${REMOVE} f g; s=$?; cat f g old; ls *.bak; exit $s`,
  says: /^allor: f: refused by --strict: line 1/,
  prints: String.raw`${COMMENT}; printf 'b\n/*\n*/\ng.bak\n'`,
});
test.example('the last start of --each without its end is silent, but the report has it', {
  run: String.raw`printf 'B\nE\nB\nmine\n' >f; allor -o+ --json --each --from B --through E --complement f |
        grep -o '"matched":[a-z]*\|"missed":"[a-z]*"'`,
  prints: `echo '"matched":true'; echo '"missed":"end"'`,
});
test.example('a replacement with no end says on a terminal how many lines went', {
  needs: ['script'],
  run: `echo new >r; cp nums f; allor -o+ --strict --after '^2$' --replace-with r f
        script -qec 'allor -o+ --strict --after ^2$ --replace-with r nums' /dev/null |
          grep -c 'replaces 18 lines, from line 3 .*--insert.*--at'; cat nums`,
  prints: 'echo 1; seq 2; echo new',
});
test.example('content in UTF-16 without a mark is decoded', {
  run: `printf 'héllo there\\n' | iconv -f UTF-8 -t UTF-16BE | allor --after '^20$' --insert - nums`,
  prints: 'seq 20; echo héllo there',
});

test.example('no file is written when an option has swallowed a safety option', {
  run: leaving(
    'nums',
    `for words in '-o+ --exclude --dry-run' '-o+ --exclude --diff' '-o+ --until --check --open-end --tail 1' \\
       '-o+ --exclude --backup=.old --tail 1' '-o+ --tail 1 --save-removed --strict' '--tail 1 -o --dry-run' \\
       '-o out --exclude --save-removed=old' '--save-removed old --exclude --dry-run' '--all --state --dry-run'; do
       allor $words nums 2>&1 | grep -c 'variable is unset'
     done | uniq -c | xargs; ls | grep -c -e ^- -e ^out -e ^old`,
  ),
  status: 1,
  prints: 'echo 9 1; echo 0',
});
test.example('a pattern that spells a safety option is fine if it matches, is attached, or follows -e', {
  run: `printf '%s\\n' a --dry-run >f; allor -o+ --exclude --dry-run nums f && cat f
        allor -o+ --exclude=--dry-run --tail 2 nums && allor -o+ -e --dry-run -e 20 nums && cat nums
        allor --exclude --dry-run nums`,
  prints: 'echo a; echo 20; echo 20',
});
test.example('a pipe is searched for such a pattern before anything is written', {
  run: `printf '%s\\n' a --diff | allor --exclude --diff -o out && seq 3 | allor --exclude --diff -o out
        s=$?; cat out; exit $s`,
  says: /--exclude: it took --diff for its value.*--exclude=--diff/,
  prints: 'echo a',
});

test.example('a file that was taken for a value is named', {
  run: 'allor -o+ --since $UNSET app.log',
  says: /--since: it took app.log for its value, which leaves no file to change/,
});
test.example('--insert does not take the first of its files for the start', {
  run: 'allor -o+ --insert NEWS --or prepend nums profile',
  says: /--insert: there is no line to insert at, since nums is a file/,
});
test.example('a replacement that runs past a comment of one line names --same-line', {
  run: String.raw`printf '/* c */\n/*\n*/\n' | allor --from '^/\*' --through '\*/' --replace-with NEWS`,
  says: /add --same-line if it is on line 1/,
});
test.example("sed's -i gets a pointer to -o+", {
  run: 'allor -i --until END nums',
  says: /as with sed -i, use -o\+/,
});
test.example('text in the place of the file of new content gets the spelling for text', {
  run: `allor -o+ --at 5 --replace-with 'new text' nums`,
  says: /--replace-with takes a file; .* --replace-with - <<<"new text"/,
});
test.example("-h is short, and beside other options it is refused as grep's", {
  run: `allor -h | wc -l | xargs test 45 -ge && allor -h | grep -c '^  -' && allor -h 5 nums`,
  says: /-h: this option of grep is not supported/,
  prints: 'echo 20',
});
test.example('each new option that has nothing to act on is refused', {
  run: `for words in '--insert NEWS --until 5' '--insert NEWS --at 5' '--insert NEWS --from 1 --tail 1' \\
          '--at 5 --through 6' '--at 5 --open-end' '--after 5 --through 6 --same-line' '--from 5 --diff' \\
          '--from 5 --check -o out' '-o+ --from 5 --diff --json' '-o+ --from 5 --diff -z' \\
          '-o+ --from 5 --missing-file create' '--from 5 --replace-with NEWS --or prepend' \\
          '--at 5 -m2 --replace-with NEWS --or prepend' '--from 5 --within 1 --insert NEWS --or append'; do
          allor $words nums 2>/dev/null; echo $?
        done | uniq -c | xargs`,
  prints: 'echo 14 2',
});

test.run();
