// --insert, --at and --same-line through the command. The model tests have their variations.
const { suite } = require('../support/suite');

const test = suite('inserting');

test.example('content goes above the --from line or below the --after line, and only once', {
  run: `for _ in 1 2; do allor -o+ -x --from 2 --insert - nums <<<above && allor -o+ -x --after 2 --insert - nums <<<below
        done; head -n 5 nums`,
  prints: 'printf "%s\\n" 1 above 2 below 3',
});
test.example('content stands there whatever its line ends, but only as whole lines', {
  run: String.raw`printf 'a\nb\r\nc' >f; printf 'b\nc\n' | allor -o+ --after a --insert - f; cat f; echo
        printf 'xb\nc\n' >f; printf 'b\nc\n' | allor --from c --insert - f`,
  prints: String.raw`printf 'a\nb\r\nc\nxb\nb\nc\nc\n'`,
});
test.example('content that is too large for memory is found across its place', {
  run: `seq 21 2500000 >r; { seq 20; cat r; } >f
        allor -o+ --check -x --from 1500000 --insert r f && sed -i '$s/$/x/' r && allor -o+ --check -x --from 1500000 --insert r f`,
  status: 4,
  prints: 'echo f',
});
test.example('a section is not put above lines that would then belong to it', {
  run: String.raw`printf '[b]\ny=1\n' | allor -o+ --from '^\[b\]' --until '^\[' --open-end --replace-with - --or prepend nums`,
  says: /--or prepend added nothing, since a second run would take lines of the file/,
});
test.example('--same-line goes by the longest first match of the start', {
  run: String.raw`printf 'aab\nb\nc\n' >f; allor -E --from 'a|aab' --through b --same-line f
        allor -P --from 'a|aab' --through b --same-line f`,
  prints: String.raw`printf 'aab\nb\naab\n'`,
});
test.example('--same-line finds the end in a pipe whose lines go out at once', {
  run: 'seq 9 20 | allor --from 1 --through 1 --same-line --open-end -m2',
  prints: 'echo 11',
});
test.example('--at takes context and records, and ends a following run', {
  run: String.raw`allor -x --at 5 -C1 nums; printf 'a\n b\nc\n' | allor --records --at b; allor --follow --at 7 nums`,
  prints: String.raw`seq 4 6; printf 'a\n b\n7\n'`,
});

test.run();
