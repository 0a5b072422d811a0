const assert = require('node:assert/strict');
const { FLAGS, longOf } = require('../support/internals');
const { sh } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('completions');

for (const shell of ['bash', 'zsh', 'fish']) {
  test(`the completions for ${shell} have every flag`, async (folder) => {
    const { stdout } = await sh(`allor --completions ${shell}`, folder);
    for (const { name } of FLAGS) assert.match(stdout, new RegExp(`(--|-l )${longOf(name).slice(2)}[^\\w-]`));
  });
}

const complete = (...words) =>
  `eval "$(allor --completions bash)"
   COMP_WORDS=(allor ${words.join(' ')}); COMP_CWORD=${words.length}
   _allor; echo "\${COMPREPLY[@]}"`;

test.example('bash completes the name of an option', {
  run: complete('--drop'),
  prints: 'echo --drop-first --drop-last',
});

test.example('bash completes a choice after =', {
  run: complete('--write', '=', 'o'),
  prints: 'echo overwrite',
});

test.example('bash completes the name of a spinner', {
  run: complete('--spinner', 'bouncingBal'),
  prints: 'echo bouncingBall',
});

test.example('the completions for zsh are valid zsh', {
  needs: ['zsh'],
  run: 'allor --completions zsh | zsh -n',
});

test.example('fish completes a choice', {
  needs: ['fish'],
  run: 'HOME=$PWD fish -c \'allor --completions fish | source; complete -C "allor --or "\' | cut -f1',
  prints: 'echo all; echo append; echo none; echo prepend',
});

test.run();
