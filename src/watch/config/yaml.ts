/** Reads YAML for a config: with positions, with patterns as they are written, and with nothing passed over. */
import type { Document, Node, Scalar } from 'yaml';
import { AllorError } from '../../errors';
import { reasonOf } from '../../system/errno';
import { plainKey } from './logtail';
import type { Blame, Path } from './origin';

type Yaml = typeof import('yaml');

/** As `plainKey` spells them. YAML would read the pattern `007` as the number 7, and `1e3` as 1000. */
const PATTERN_KEYS = [
  'only',
  'exclude',
  'contains',
  'notcontains',
  'resolve',
  'recordstart',
  'skip',
  'prefix',
];
/** The standard tags that can have an empty value. */
const EMPTY_TAGS = ['tag:yaml.org,2002:str', 'tag:yaml.org,2002:null'];

export interface ParsedYaml {
  readonly value: unknown;
  readonly blame: Blame;
  readonly warnings: readonly string[];
}

export function parseYaml(file: string, text: string): ParsedYaml {
  const yaml: Yaml = require('yaml');
  const lineCounter = new yaml.LineCounter();
  // A pretty error would quote the line, secrets and all.
  const document = yaml.parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: 'error',
  });
  const errorAt = (offset: number, problem: string): AllorError => {
    const { line, col } = lineCounter.linePos(offset);
    return new AllorError('USAGE', `${file}:${line}:${col}`, problem);
  };
  const blame: Blame = (path, problem) => {
    const { offset, spelt } = locate(yaml, document, path);
    return errorAt(offset, spelt.length > 0 ? `${spelt.join('.')}: ${problem}` : problem);
  };
  const [error] = document.errors;
  if (error) throw errorAt(error.pos[0], withoutQuote(error.message));
  yaml.visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document))
        throw errorAt(alias.range?.[0] ?? 0, 'text that starts with * needs quotes');
    },
    Scalar(_, scalar) {
      if (!isOnlyATag(scalar)) return;
      const offset = text.lastIndexOf('!', scalar.range?.[0]);
      throw errorAt(
        offset,
        'YAML takes this for an unknown tag with an empty value; text that starts with ! needs quotes',
      );
    },
    Pair(_, { key, value }) {
      if (!PATTERN_KEYS.includes(plainKey(String(key)))) return;
      for (const item of yaml.isSeq(value) ? value.items : [value]) {
        const scalar = yaml.isAlias(item) ? item.resolve(document) : item;
        if (yaml.isScalar(scalar) && ['number', 'boolean'].includes(typeof scalar.value))
          scalar.value = scalar.source;
      }
    },
  });
  const warnings = document.warnings.map(({ pos, code, message }) => {
    const hint =
      code === 'TAG_RESOLVE_FAILED' ? ', which is left out; text that starts with ! needs quotes' : '';
    return errorAt(pos[0], withoutQuote(message) + hint).message;
  });
  try {
    return { value: JSON.parse(JSON.stringify(document.toJS() ?? null)), blame, warnings };
  } catch (cause) {
    throw errorAt(0, reasonOf(cause).split('\n')[0]);
  }
}

/** `exclude: !DEBUG` is the tag `!DEBUG` on an empty text, which as a pattern matches every record. */
function isOnlyATag({ tag, source }: Scalar): boolean {
  return tag !== undefined && !EMPTY_TAGS.includes(tag) && source === '';
}

/** After a colon, the package's messages quote the file, which may hold a secret there. */
function withoutQuote(message: string): string {
  return message.replace(/: .*/s, '');
}

/** Where the last key of `path` that is in the file stands, and the path as the file spells it. */
function locate(yaml: Yaml, document: Document, path: Path): { offset: number; spelt: Path } {
  let node: unknown = document.contents;
  let offset = 0;
  const spelt = path.map((key) => {
    const pairs = yaml.isMap(node) ? node.items : [];
    const pair =
      pairs.find((each) => String(each.key) === key) ??
      pairs.find((each) => plainKey(String(each.key)) === key);
    node = yaml.isSeq(node) ? node.items[Number(key)] : pair?.value;
    offset = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? offset;
    return pair ? String(pair.key) : key;
  });
  return { offset, spelt };
}
