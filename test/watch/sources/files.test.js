const { suite } = require('../../support/suite');
const { WATCHING } = require('./scripts');

const test = suite('watching files');

test.example('a file is read from its end, through a rename and a truncation', {
  run: `${WATCHING}; echo old >f; start f f
    echo 1 >>f; mv f f.1; echo 2 >>f.1; echo 3 >f; await grep -qx 3 o
    echo 44 >f; await grep -qx 44 o; stop`,
  prints: 'seq 3; echo 44',
});

test.example('a file that is not there is told of once, and read whole when it comes', {
  run: `${WATCHING}; touch a; start a a b; seq 2 >b; await grep -q b:2 o; stop; cat e`,
  prints: "echo b:1; echo b:2; echo 'allor-watch: b: it is not there; waiting for it'",
});

test.example('a file that may not be read is told of once and tried again, while the others go on', {
  run: `${WATCHING}; touch a; echo old >b; chmod 0 b; user allor-watch a b >o 2>e & ping a
    chmod 644 b; echo new >>b; await grep -q new o; watcher=$(pgrep -P $! || echo $!)
    kill $watcher; wait; grep -v ping o; cat e`,
  prints: "echo b:new; echo 'allor-watch: b: permission denied'",
});

test.example('named files that are no text are told of once, and the others go on', {
  run: `echo 1 | gzip >z; echo 2 | iconv -t UTF-32 >u; echo 3 >a
    allor-watch --from-start z u a >o 2>e & await test -s o; kill $!; wait $!; cat o; cut -d: -f2 e | sort`,
  prints: "printf '%s\\n' a:3 ' u' ' z'",
});

test.example('with --once, files come in order, and one that fails leaves the others and ends with 2', {
  run: 'seq 2 >a; seq 2 | gzip >c.gz; allor-watch --once a b c.gz',
  says: /b: no such file/,
  prints: "printf '%s\\n' a:1 a:2 c.gz:1 c.gz:2",
});

test.example('several large files that are read at once keep every byte', {
  run: `for f in a b c; do seq -f "$f %.0f" 100000 >$f; done
    allor-watch --from-start a b c --exclude nothing >o & await '[ $(wc -l <o) = 300000 ]'; kill $!
    for f in a b c; do sed -n "s/^$f://p" o | cmp - $f; done`,
});

test.example('other encodings and line ends come out as UTF-8 text', {
  run: `printf 'caf\\xe9\\r\\n' | allor-watch --encoding latin1 --only é --format json | jq -r .text
    printf 'a\\né\\n' | iconv -t UTF-16 | allor-watch --only é`,
  prints: 'echo café; echo é',
});

test.example('colour codes are invisible to patterns and tests, and stay in the text format', {
  run: `printf '\\e[36mstatus=\\e[0m%s O\\e[1mOM\\n' 200 500 >f
    set -- --once f --where 'status>=500' --only OOM
    allor-watch "$@"; allor-watch "$@" --format json | jq -c '[.text, .fields]'`,
  prints: `printf '\\e[36mstatus=\\e[0m500 O\\e[1mOM\\n'; echo '["status=500 OOM",{"status":"500"}]'`,
});

test.example('a line of a trace has the time and the level of the dated line above it', {
  run: `printf '%s\\n' '2026-03-02 10:00:00 ERROR boom' '  at a' '  at b' '2026-03-02 10:00:01 INFO fine' |
    allor-watch --tz +01:00 --where level=error --exclude 'at a' --format csv --columns time,level`,
  prints: "printf '%s\\r\\n' time,level 2026-03-02T09:00:00.000Z,error{,}",
});

test.example('a line that is past the limit on backtracking is let through, and the reading goes on', {
  run: `(echo ab; printf 'a%.0s' $(seq 60); echo c; echo xxc) >f
    allor-watch --once f -P --only '^(a+)+\\1b|(x)\\2c|^(a+)+\\3(?!a*c)c' | cut -c1-3`,
  status: 0,
  says: /f: lines that are past the limit/,
  prints: 'echo aaa; echo xxc',
});

test.example('after a change of encoding, which cannot be followed, it goes on from the end', {
  run: `${WATCHING}; touch f; start f f; mv f f.1; echo lost | iconv -t UTF-16 >f; await test -s e
    await 'echo again | iconv -t UTF-16LE >>f; grep -q again o'; stop >out; uniq out; cut -d: -f3 e`,
  prints: "echo again; echo ' its encoding has changed from utf-8 to utf-16le'",
});

test.example('among the few lines that pass the filters, each rule still takes its own', {
  run: `seq -f '2026-03-02 10:00:00 INFO n=%.0f' 50000 >f
    printf '%s\\n' '2026-03-02 10:00:01 ERROR' '  at 77' >>f
    cat >c.yaml <<<'
      sources: { a: { files: f } }
      filters: { only: 77$ }
      destinations: { a: { kind: file, path: a }, b: { kind: file, path: b } }
      rules: { a: { where: n>25000, exclude: "377", to: a }, b: { where: level=error, to: b } }'
    allor-watch --once --config c.yaml; cut -d= -f2 a; cat b`,
  prints: "seq 25077 100 50000 | grep -v 377; echo '  at 77'",
});

test.run();
