import { FLAGS, type Flag, longOf } from '../options/flags';

export type Shell = keyof typeof SCRIPTS;

const SCRIPTS = { bash, zsh, fish };
const LIST_SPINNERS = 'allor --list-spinners';

export function completionsFor(shell: Shell): string {
  return `${SCRIPTS[shell]().join('\n')}\n`;
}

function bash(): string[] {
  const valueCases = FLAGS.filter((flag) => flag.takes).map((flag) => {
    const words =
      typeof flag.takes === 'object'
        ? flag.takes.join(' ')
        : flag.name === 'spinner'
          ? `$(${LIST_SPINNERS})`
          : '';
    const action = takesFile(flag) ? 'return' : `_allor_offer "${words}"; return`;
    // A flag whose value is optional has one only after an equals sign.
    const spellings = spellingsOf(flag).flatMap((spelling) => {
      const attached = spelling.startsWith('--') ? [`${spelling}=`] : [];
      return flag.implied ? attached : [spelling, ...attached];
    });
    return `    ${spellings.join('|')}) ${action} ;;`;
  });
  return [
    '_allor_offer() {',
    '  compopt +o default 2>/dev/null',
    '  COMPREPLY=($(compgen -W "$1" -- "$word"))',
    '}',
    '_allor() {',
    `  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]}`,
    `  if [[ $word == = ]]; then word= before+==; elif [[ $before == = ]]; then before=\${COMP_WORDS[COMP_CWORD-2]}=; fi`,
    '  COMPREPLY=()',
    '  case $before in',
    ...valueCases,
    '  esac',
    `  if [[ $word == -* ]]; then _allor_offer "${FLAGS.flatMap(spellingsOf).join(' ')}"; fi`,
    '}',
    'complete -o default -F _allor allor',
  ];
}

function zsh(): string[] {
  const specs = FLAGS.flatMap((flag) => {
    const { takes, implied, repeats, name, help } = flag;
    const spinners = name === 'spinner' ? `{compadd -- $(${LIST_SPINNERS})}` : ' ';
    const action = typeof takes === 'object' ? `(${takes.join(' ')})` : takesFile(flag) ? '_files' : spinners;
    const value = takes ? `${implied ? '::' : ':'}value:${action}` : '';
    return spellingsOf(flag).map((spelling) => {
      const joint = !takes ? '' : !spelling.startsWith('--') ? '+' : implied ? '=-' : '=';
      return `    ${quote(`${repeats ? '*' : ''}${spelling}${joint}[${help}]${value}`)} \\`;
    });
  });
  return [
    '#compdef allor',
    '_allor() {',
    '  _arguments -s -S \\',
    ...specs,
    "    '*:file:_files'",
    '}',
    'if [[ $funcstack[1] == _allor ]]; then _allor "$@"; else compdef _allor allor; fi',
  ];
}

function fish(): string[] {
  return FLAGS.map((flag) => {
    const { takes, implied, name, help } = flag;
    const names = spellingsOf(flag).map((spelling) =>
      spelling.startsWith('--') ? `-l ${spelling.slice(2)}` : `-s ${spelling.slice(1)}`,
    );
    const words =
      typeof takes === 'object' ? takes.join(' ') : name === 'spinner' ? `(${LIST_SPINNERS})` : '';
    const value = !takes
      ? []
      : takesFile(flag)
        ? ['-r']
        : [implied ? '-f' : '-x', ...(words ? ['-a', quote(words)] : [])];
    return ['complete -c allor', ...names, ...value, '-d', quote(help)].join(' ');
  });
}

function spellingsOf({ name, short, aliases = [] }: Flag): string[] {
  return [...(short ? [`-${short}`] : []), longOf(name), ...aliases];
}

function takesFile({ takes }: Flag): boolean {
  return takes === 'FILE' || takes === 'PATH';
}

function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
