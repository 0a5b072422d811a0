const assert = require('node:assert/strict');
const { furnish, sh } = require('../support/shell');
const { suite } = require('../support/suite');
const { FLAGS, WATCH_MANUAL } = require('../support/watch-internals');

const test = suite('watch command line');

test.example('options cluster, attach and follow operands', {
  run: 'allor-watch nums -Fi --only=20 --once',
  prints: 'echo 20',
});

for (const [args, says] of [
  ['--form json', /--form: unknown option; did you mean --format/],
  ['--only', /--only: it needs a value/],
  ['--to ""', /--to: it needs a value/],
  ['--to slack:', /--to: slack needs a url/],
  ['--to slak:http://127.0.0.1/SECRET', /^(?!.*SECRET).*did you mean slack/],
  ['--to http://127.0.0.1/SECRET', /^(?!.*SECRET).*KIND:TARGET/],
  ['--to alertmanager:http://127.0.0.1', /--to: alertmanager takes only alerts/],
  ['--format jsno', /--format: .*did you mean json/],
  ['--columns a', /--columns: it needs the format csv/],
  ['-EF', /only one syntax/],
  ['--port 1', /--port: it needs --serve/],
  ['--serve --port 70000', /--port: '70000' is not a port/],
  ['--config watch.yaml --only x', /--only: with --config/],
  ['--config none.yaml', /none.yaml: no such file/],
  ['--filter level=error', /--filter: .*--where/],
  ['--output json', /--output: .*--format/],
  ['--to telegram:http://127.0.0.1/SECRET', /^(?!.*SECRET).*needs a chat_id/],
  ['--new nums', /--new: it needs --once and --state/],
  ['--new --once --state s --from-start nums', /--new: it cannot be used with --from-start/],
  ['--skip "*.gz"', /--skip: it needs a folder or a glob/],
  ['--skip "*.gz" -- true', /--skip: it needs a folder or a glob/],
  ['--completions csh', /not one of bash/],
]) {
  test.example(`${args} is refused`, { run: `allor-watch ${args}`, says });
}

for (const signal of ['INT', 'TERM']) {
  test.example(`SIG${signal} ends a run with 0`, {
    run: `set -m; mkfifo p; allor-watch <p >o & exec 3>p; set +m
      echo x >&3; await test -s o; kill -${signal} $!; wait $!`,
  });
}

for (const question of ['--help', '--completions bash', '--completions zsh', '--completions fish']) {
  test(`${question} has every flag`, async (folder) => {
    const { stdout } = await sh(`allor-watch ${question}`, folder);
    for (const { name } of FLAGS) {
      assert.match(stdout, new RegExp(`(--|-l )${name.replace(/[A-Z]/g, '-$&').toLowerCase()}[^\\w-]`));
    }
  });
}

for (const [command] of WATCH_MANUAL.examples) {
  test(`the options of an example are right: ${command}`, async (folder) => {
    furnish(folder);
    const { status, stderr } = await sh(command.replace(' ', ' --check '), folder, {
      HOOK: 'http://127.0.0.1',
    });
    assert.deepEqual([status, stderr], [0, '']);
  });
}

test.example("bash completes both commands' options side by side", {
  run: `eval "$(allor-watch --completions bash; allor --completions bash)"
    COMP_WORDS=(allor-watch --fro); COMP_CWORD=1; _allor_watch; echo $COMPREPLY; _allor; echo $COMPREPLY`,
  prints: 'echo --from-start; echo --from',
});

test.example("the version is allor's", { run: 'allor-watch --version', prints: 'allor --version' });
test.example('zsh can read its completions', {
  needs: ['zsh'],
  run: 'allor-watch --completions zsh | zsh -n',
});
test.example('the manual is well formed', {
  needs: ['mandoc'],
  run: 'mandoc -Tlint $ROOT/man/allor-watch.1',
});

test.example("the manual's plugin, config and unit are right", {
  needs: ['systemd-analyze'],
  run: `block() { sed -n "/^\\\`\\\`\\\`$1/,/^\\\`\\\`\\\`$/p" $ROOT/docs/watching.md | grep -v '^\`\`\`'; }
    block javascript >p.mjs; block yaml >c.yaml
    block ini | sed "s|=/usr/local/bin/|=$ROOT/test/support/bin/|" >allor-watch.service
    systemd-analyze verify ./allor-watch.service 2>&1 | grep allor-watch
    DING_URL=http://127.0.0.1 DING_SECRET=s allor-watch --config c.yaml --check
    printf '%s\\n' a long | allor-watch --plugin p.mjs --filter longer:1 --format brief --to tally:n; cat n`,
  prints: "echo '- long'; echo 1",
});

test.run();
