const { suite } = require('../support/suite');

const test = suite('plugins');
const PLUGIN = `cat >p.mjs <<'END'
const fussy = (record) => { if (record.text.startsWith('1')) throw new Error('no ones'); };
export default {
  filters: { above: (limit) => ({ text }) => Number(text) > limit, fussy: () => fussy },
  formats: { tagged: (record) => fussy(record) ?? '<' + record.text + '>' },
  destinations: {
    log: (target) => async ({ records }) => records.forEach(({ text }) => console.log(target, text)),
    broken: () => async () => { throw new Error('out of order'); },
  },
};
END
watch() { allor-watch --plugin p.mjs "$@"; }`;

test.example('a filter, a format and a destination are used by name', {
  run: `${PLUGIN}; seq 3 | watch --filter above:1 --format tagged; seq 2 | watch -q --to log:a:b`,
  prints: "printf '%s\\n' '<2>' '<3>' 'a:b 1' 'a:b 2'",
});

test.example('a filter that throws hides nothing, and is reported once and counted', {
  run: `${PLUGIN}; seq 9 11 | watch --filter fussy 2>e; cat e`,
  prints: "seq 10 11; printf 'allor-watch: filter fussy: the plugin threw%s\\n' ': no ones' ' 2 times'",
});

test.example('a format that throws leaves the text', {
  run: `${PLUGIN}; seq 2 | watch --format tagged 2>e; grep -c 'no ones' e`,
  prints: "echo 1; echo '<2>'; echo 1",
});

test.example('a destination that throws is counted, and the run goes on', {
  run: `${PLUGIN}; seq 2 | watch --to broken:`,
  says: /broken: dropped 2: the plugin threw: out of order/,
  prints: 'seq 2',
});

test.example('a module that is missing is an error', {
  run: 'allor-watch --plugin no.mjs',
  says: /--plugin: cannot load/,
});

test.example('a name that no plugin has is an error', {
  run: `${PLUGIN}; watch --filter abve:1`,
  says: /--filter: 'abve' is unknown; did you mean above/,
});

test.example('a plugin named mail or telegram goes before the built-in kind', {
  run: `echo 'const show = (target) => (batch) => console.log(target, batch.records[0].text);
      export default { destinations: { mail: show, telegram: show } };' >p.mjs
    echo x | allor-watch -q --plugin p.mjs --to mail:-a --to telegram:b | sort`,
  prints: "echo '-a x'; echo 'b x'",
});

test.run();
