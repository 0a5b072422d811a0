// What a terminal shows, through tmux.
const { examples } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('terminal');

/** Starts a command in a terminal, then runs the steps. `screen` prints what is on it, and `cursor` whether that is shown. */
const inTerminal = (command, steps) =>
  `t() { tmux -u -S "$PWD/socket" -f /dev/null "$@"; }; trap 't kill-server' EXIT
   screen() { t capture-pane -p | grep .; }; cursor() { t display -p '#{cursor_flag}'; }
   echo '${command}; echo status $?; sleep 60' >script; t new -d -x 80 -y 20 'bash -c "trap : INT; . ./script"'; ${steps}`;
const FEED = '(while [ ! -e stop ]; do echo tick >>nums; sleep 0.02; done) &';

examples(
  test,
  ['tmux'],
  [
    [
      inTerminal(
        'allor -i nums --follow --only ^20 --spinner line',
        `${FEED} await '[ $(cursor) = 0 ]'; await 'screen | grep -qx "[-\\\\|/]"'; t send-keys C-c; await 'screen | grep -q status'; touch stop; cursor; screen`,
      ),
      0,
      'echo 1; echo 20; echo status 130',
    ],
    [
      inTerminal(
        'allor -i nums --wait up --spinner line --idle 600ms',
        "await 'screen | grep -q new'; cursor; echo up >>nums; await 'screen | grep -q status'; screen",
      ),
      0,
      'echo 1; echo allor: nums: no new line for 600ms; echo up; echo status 0',
    ],
    [
      inTerminal(
        '{ seq 999; until [ -e stop ]; do sleep 0.1; done; } | allor --tail 1',
        "await 'screen | grep -q \"^stdin: 3.8 KiB, .*/s$\"'; touch stop; await 'screen | grep -q status'; screen",
      ),
      0,
      'echo 999; echo status 0',
    ],
  ],
);

test.run();
