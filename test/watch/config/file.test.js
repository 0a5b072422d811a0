const assert = require('node:assert/strict');
const { suite } = require('../../support/suite');

const test = suite('config files');
const write = (file, ...lines) => `cat >${file} <<'END'\n${lines.join('\n')}\nEND\n`;
const SOURCE = 'sources: { a: { files: [nums] } }';
const variable = (name) => `\${${name}}`;

test.example('each rule sees its sources, and paths are relative to the file', {
  run: `mkdir etc; seq 3 >etc/a; seq 11 13 >etc/b
    ${write(
      'etc/c.yaml',
      'state: s',
      'sources: { a: { files: a }, b: { command: cat b } }',
      'destinations: { f: { kind: file, path: out, showSource: false } }',
      'rules: { one: { sources: [a], exclude: "2", to: [f] }, two: { sources: b, only: ["2"], to: f } }',
    )} allor-watch --config etc/c.yaml --once && sort -n etc/out && test -s etc/s`,
  prints: 'echo 1; echo 3; echo 12',
});

test.example("variables are put in, as numbers too, but a command's are the shell's", {
  run: `${write(
    'c.yaml',
    `sources: { a: { command: 'X=shell; echo ${variable('X')}; echo ${variable('X')}' } }`,
    `rules: { r: { only: "${variable('P')}", threshold: "${variable('N')}" } }`,
  )} P=shell N=2 allor-watch --config c.yaml --once 2>&1`,
  prints: "echo 'allor-watch: FIRING r: 2 records within 1m'",
});

test.example('variables are put into a command that is a list, since it has no shell', {
  run: `${write(
    'c.yaml',
    `sources: { a: { command: [echo, "${variable('X')}"] } }`,
    'destinations: { o: { kind: stdout } }',
    'rules: { r: { to: o } }',
  )} X='a; b' allor-watch --once --config c.yaml`,
  prints: "echo 'a; b'",
});

test.example('JSON is read too, with tabs', {
  run: `jq --tab -n '{ sources: { a: { files: "nums" } }, rules: { r: { only: "20", to: "o" } },
      destinations: { o: { kind: "stdout" } } }' >c.json
    allor-watch --config c.json --once; allor-watch --config c.json --once -q`,
  prints: 'echo 20',
});

test.example('--check opens and runs nothing', {
  run: `${write(
    'c.yaml',
    'state: s',
    'sources: { a: { command: touch ran } }',
    'destinations: { f: { kind: file, path: out } }',
  )} allor-watch --config c.yaml --check && test ! -e ran -a ! -e out -a ! -e s`,
});

for (const [rule, lines, says] of [
  [
    'an unknown key',
    [SOURCE, 'rules:', '  r:', '    treshold: 3'],
    /c.yaml:4:5: rules.r.treshold: .*mean threshold/,
  ],
  [
    'a missing name',
    [SOURCE, 'rules: { r: { to: [nowhere] } }'],
    /c.yaml:2:20: rules.r.to.0: 'nowhere' is unknown/,
  ],
  [
    'an unset variable',
    [SOURCE, `state: ${variable('UNSET_HERE')}`],
    /c.yaml:2:1: state: .*UNSET_HERE is not set/,
  ],
  ['a URL for a name', [SOURCE, 'rules: { r: { to: "slack:http://h/SECRET" } }'], /^(?!.*SECRET).*no URL/],
  ["--alert's word for a filter", [SOURCE, 'rules: { r: { pattern: x } }'], /did you mean only/],
  ['a wrong type', [SOURCE, 'serve: { port: high }'], /c.yaml:2:10: serve.port: it must be a number/],
  ['an unquoted glob', ['sources:', '  a: { files: [*.log] }'], /c.yaml:2:16: .*needs quotes/],
  ['broken YAML', ['sources: {', 'a: [SECRET'], /^(?!.*SECRET).*c.yaml:\d+:\d+: /],
  [
    'a pattern that YAML takes for a tag',
    [SOURCE, 'rules:', '  r:', '    exclude: !DEBUG'],
    /c.yaml:4:14: .*needs quotes/,
  ],
  ['two such marks', [SOURCE, 'rules: { r: { exclude: !!DEBUG } }'], /c.yaml:2:25: .*needs quotes/],
  [
    'such a tag in a list',
    [SOURCE, 'rules: { r: { exclude: [a, !DEBUG ] } }'],
    /c.yaml:2:28: .*needs quotes/,
  ],
  [
    'a status that is none',
    [SOURCE, 'destinations: { d: { kind: exec, command: c, retry: [0] } }'],
    /c.yaml:2:\d+: .*from 1 to 599/,
  ],
  [
    'samples for JSON',
    [SOURCE, 'destinations: { d: { kind: webhook, url: "http://127.0.0.1", samples: true } }'],
    /needs the format text/,
  ],
  [
    "another word for a mail's target",
    [SOURCE, 'destinations: { d: { kind: mail, to: root } }'],
    /did you mean target/,
  ],
  ['an empty file', [], /c.yaml:1:1: /],
  ['a wrong test', [SOURCE, 'rules: { r: { where: ["a>=b"] } }'], /c.yaml:2:23: rules.r.where.0: /],
  ['a window without a threshold', [SOURCE, 'rules: { r: { window: 1m } }'], /c.yaml:2:15: .*only an alert/],
  ['a source of two kinds', ['sources: { a: { files: f, command: c } }'], /c.yaml:1:27: .*either/],
  [
    'a wrong URL',
    [SOURCE, 'destinations: { d: { kind: slack, url: x/SECRET } }'],
    /^(?!.*SECRET).*c.yaml:2:35: /,
  ],
  [
    'a key of another kind',
    [SOURCE, 'destinations: { d: { kind: stdout, secret: x } }'],
    /nothing to act on/,
  ],
]) {
  test.example(`${rule} is an error with its line and column`, {
    run: `${write('c.yaml', ...lines)} allor-watch --config c.yaml --check`,
    says,
  });
}

test.example('a pattern that looks like a number or a truth value is that text', {
  run: `${write('c.yaml', 'sources: { a: { files: "-" } }', 'destinations: { o: { kind: stdout } }', 'rules: { r: { only: [007, 1e3, True], exclude: 1.50, to: o } }')}
    printf '%s\\n' 7 007 1000 1e3 true True '007 1.50' '007 1.5' | allor-watch --config c.yaml`,
  prints: "printf '%s\\n' 007 1e3 True '007 1.5'",
});

test.example("YAML's warnings are shown, without what they quote", {
  run: `${write('c.yaml', SOURCE, 'rules: { r: { only: !SECRET x, threshold: 1 } }')} allor-watch --config c.yaml --once`,
  status: 0,
  says: /^(?!.*SECRET).*c.yaml:2:21: Unresolved tag.*needs quotes/,
});

test.example('--check warns of rules that do nothing, and of | in a basic pattern', {
  run: `${write(
    'c.yaml',
    SOURCE,
    'destinations: { o: { kind: stdout }, c: { kind: stdout, format: csv } }',
    'rules:',
    '  idle: { only: x }',
    '  blind: { sources: [], exclude: "", to: o }',
    "  bar: { only: ['a|b', 'a\\|b', '[|]'], where: ['k~a|b', 'k=a|b'], to: o }",
    '  extended: { only: a|b, extendedRegexp: true, threshold: 1 }',
    '  table: { threshold: 1, to: c }',
  )} allor-watch --config c.yaml --check | cut -d' ' -f2-6; allor-watch --check --alert 'pattern=a|b' | cut -c-36`,
  prints: `printf '%s\\n' 'rules.idle: the rule does nothing;' 'rules.blind.sources: the rule does nothing,' \\
    'rules.blind.exclude: an empty pattern matches' 'rules.bar.only.0: in a basic pattern,' \\
    'rules.bar.where.0: in a basic pattern,' 'rules.table.to.0: c gets none of' '--alert: pattern: in a basic pattern'`,
});

test('the JSON Schema has the keys, and refuses others', () => {
  const { properties, additionalProperties } = require('../../../dist/watch.schema.json');
  assert.equal(additionalProperties, false);
  assert.equal(properties.rules.additionalProperties.properties.threshold.type, 'integer');
});

test.run();
