const { suite } = require('../support/suite');

const test = suite('watch formats');
const onTerminal = (command) => `script -qec '${command}' /dev/null | tr -d '\\r'`;

test.example('text keeps colours, CRs and invalid bytes, and ends its last line', {
  run: `printf '\\e[31mred\\e[0m\\r\\n\\xff\\nlast' | allor-watch`,
  prints: `printf '\\e[31mred\\e[0m\\r\\n\\xff\\nlast\\n'`,
});

test.example('text names its source where there are several', {
  run: 'echo 1 >a; echo 2 >b; allor-watch --once a b | sort',
  prints: 'echo a:1; echo b:2',
});

test.example('a terminal gets colours, and is shown other controls', {
  needs: ['script'],
  run: `printf '\\e[32mok\\e[2J\\e]0;t\\a\\n2026-03-02 10:00:00 ERROR x\\n' >f
    ${onTerminal('allor-watch --once f')}`,
  prints: `printf '\\e[32mok\\\\x1b[2J\\\\x1b]0;t\\\\x07\\e[0m\\n'
    printf '\\e[31m2026-03-02 10:00:00 ERROR x\\e[0m\\n'`,
});

test.example('a terminal gets no control character from JSON or CSV either', {
  needs: ['script'],
  run: `printf 'a\\xc2\\x9b2J\\a\\n' >f
    ${onTerminal('allor-watch --once f --format json; allor-watch --once f --format csv')} >o
    grep -c 2J o; ! grep -qP '\\x{9b}|\\x07' o`,
  prints: 'echo 2',
});

test.example('JSON has the time, level, source, text and fields', {
  run: `printf '2026-03-02 10:00:00 ERROR \\e[1mx\\e[0m a=b\\n' | TZ=UTC allor-watch --format json`,
  prints: `printf %s '{"time":"2026-03-02T10:00:00.000Z","level":"error","source":"-",'
    echo '"text":"2026-03-02 10:00:00 ERROR x a=b","fields":{"a":"b"}}'`,
});

test.example('JSON keeps a huge record whole, and its neighbours', {
  run: `(echo a; yes 語 | head -900000 | tr -d '\\n'; echo; echo b) >f
    allor-watch --once f --format json | jq -r .text | cmp - f`,
});

test.example('CSV quotes as RFC 4180 says, and defuses formulas but not numbers', {
  run: `printf '%s\\n' '{"a":"=1+1","b":{"c":-5}}' '{"a":"x,\\"y\\""}' '{"a":"-1+A1","b":{"c":"@x\\ny"}}' |
    allor-watch --format csv --columns a,b.c`,
  prints: `printf '%s\\r\\n' a,b.c "'=1+1,-5" '"x,""y""",' $'\\'-1+A1,"\\'@x\\ny"'`,
});

test.example('CSV without rows has its header', {
  run: 'allor-watch --format csv </dev/null',
  prints: "printf 'time,level,source,text\\r\\n'",
});

test.example('the rate lines add up to the records, and the highest has the whole bar', {
  run: `(seq 30; await '[ $(wc -l <o) -ge 3 ]'; seq 3) | allor-watch --format rate --every 100ms >o
    awk '{ sum += $2 } $2 == 30 { print length($3) } $2 == 3 { print length($3) <= 40 } END { print sum }' o`,
  prints: 'echo 40; echo 1; echo 33',
});

test.example('a slow reader loses nothing', {
  run: 'seq 200000 | allor-watch | (sleep 1; cksum)',
  prints: 'seq 200000 | cksum',
});

test.example('a reader that leaves ends the run quietly', {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the shell's
  run: 'yes | allor-watch | head -1; exit ${PIPESTATUS[1]}',
  prints: 'echo y',
});

test.example('a stdout that cannot be written is an error', {
  run: 'echo x | allor-watch >/dev/full',
  says: /stdout: no space/,
});

test.example("a JSON line's text and fields are the same, whether or not it had to be parsed", {
  run: `printf '%s\\n' '{"a":"q\\"\\\\\\n\\u00e9é","b":[1.5,{"c":null}]}' '{"a": 1}' \\
      '{"n":12345678901234567890}' $'{"a":"\\xff"}' $'{"a":1}\\r' '{"a":1} x' >f; printf '{"last":1}' >>f
    echo 'module.exports = { formats: { parsed: JSON.stringify } }' >p.cjs
    as() { allor-watch --once f --plugin p.cjs --format $1 | jq -c 'del(.time)'; }
    as json >o; as parsed | cmp - o; wc -l <o`,
  prints: 'echo 7',
});

test.example('a CSV file gets no notices, which would be rows of another shape', {
  run: 'echo ERROR | allor-watch -q --alert pattern=ERROR --format csv --to file:out 2>/dev/null; cat out',
});

test.example(
  'CSV has columns for message and template, and JSON has the fields of the format and of --fields',
  {
    needs: ['jq'],
    run: `echo '{"msg":"user 17 left"}' >f; allor-watch --once f --format csv --columns message,template | tail -1
    echo '192.0.2.1 - - [02/Mar/2026:10:00:00 +0000] "GET /a HTTP/1.1" 502 7' >>f
    allor-watch --once f --format json --fields 'user (?<id>\\d+)' |
      jq -r '.fields | "\\(.id) \\(.status) \\(has("message") or has("template"))"'`,
    prints: "printf 'user 17 left,user * left\\r\\n'; echo '17 null false'; echo 'null 502 false'",
  },
);

test.run();
