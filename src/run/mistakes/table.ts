/**
 * Plausible commands that ask for the wrong bytes. Each row is tried on each file that is cut in place, once
 * the cut has been worked out and before it is committed, and so on a dry run too. The cut rules know nothing
 * of this table. docs/editing.md, "Mistakes", describes the rows for users.
 *
 * A mistake is refused if nobody can want its result. If a working script might rely on the result, it gets a
 * warning, which `--strict` turns into a refusal.
 */
import type { Listener } from '../../cut/batch';
import { AllorError, type ErrorCode } from '../../errors';
import { strictRefusal, type WarningCode } from '../../input/warnings';
import type { Case, Request } from './case';
import { hiddenMatch, mayBeLegacy, seeksText, twoEncodings, unreadableText } from './code-page';
import { growth, nearMatch, replacedRest, separators } from './content';
import { endOnStartLine, missingEnd, repeatedStart } from './markers';

type Response =
  | { readonly refuse: ErrorCode }
  | { readonly warn: WarningCode }
  /** Silent, unless `--strict` is given. */
  | { readonly refuseIfStrict: true }
  /** Said only on a terminal. */
  | { readonly hint: true };

interface Mistake {
  /** Whether the options allow for it. A compressed file is held in TMPDIR only if they do for some row. */
  isPossible(request: Request): unknown;
  /** Looks for its sign, and gives the message: the lines, and the remedy. */
  find(edit: Case): Promise<string | undefined>;
  readonly response: Response;
}

/** Refusals come first, so that a file that is refused gets no warning besides. */
const MISTAKES: readonly Mistake[] = [
  {
    // --until 'ENDE ü' --open-end, on Latin-1
    isPossible: (request) => mayBeLegacy(request) && seeksText(request),
    find: hiddenMatch,
    response: { refuse: 'FORMAT' },
  },
  {
    // --replace-with content that has an é, into Latin-1
    isPossible: (request) => mayBeLegacy(request) && request.job.plan.replacement,
    find: twoEncodings,
    response: { refuse: 'FORMAT' },
  },
  {
    // --from B --through E, where the last B has no E
    isPossible: ({ job: { patterns, isStrict } }) => isStrict && patterns.start && patterns.end,
    find: missingEnd,
    response: { refuseIfStrict: true },
  },
  {
    // --exclude Müller, on Latin-1 that has no Müller
    isPossible: (request) => mayBeLegacy(request) && seeksText(request),
    find: unreadableText,
    response: { warn: 'encoding' },
  },
  {
    // --from '<!--' --through '-->' --complement, on a comment of one line
    isPossible: ({ job: { plan }, options: { through, sameLine, invertMatch, endNth } }) =>
      plan.start?.keepsUnit && through !== undefined && (sameLine ?? invertMatch ?? endNth) === undefined,
    find: endOnStartLine,
    response: { warn: 'same-line' },
  },
  {
    // --from B --through E --complement, on B x mine B x E. With --each, the cut itself refuses that.
    isPossible: ({ job: { plan, patterns } }) =>
      plan.complement && patterns.start && patterns.end && !plan.each,
    find: repeatedStart,
    response: { warn: 'repeated-start' },
  },
  {
    // --from B --until E, with the content B new E
    isPossible: ({ job }) => job.plan.replacement,
    find: growth,
    response: { warn: 'grows' },
  },
  {
    // -x --from B … --or append, where the file's B has a space after it
    isPossible: ({ job, options }) => job.plan.orAdd && !options.invertMatch,
    find: nearMatch,
    response: { warn: 'near-match' },
  },
  {
    // --only P -A1
    isPossible: ({ job }) => job.display.separates,
    find: separators,
    response: { warn: 'separators' },
  },
  {
    // --after '^# Log' --replace-with new, where --insert was meant. It is also how a footer is replaced.
    isPossible: ({ job: { plan }, options, text }) =>
      options.replaceWith && plan.start && !plan.end && text.task.observer.hint,
    find: replacedRest,
    response: { hint: true },
  },
];

/** Tries the table when the cut has ended. @param caseOf Is called only then. */
export function checkForMistakes(request: Request, caseOf: () => Case): Listener {
  const { name, warnings, task } = request.text;
  const possible = MISTAKES.filter((mistake) => mistake.isPossible(request));
  const end = async (): Promise<void> => {
    const edit = caseOf();
    for (const { find, response } of possible) {
      const problem = await find(edit);
      if (problem === undefined) continue;
      if ('refuse' in response) throw new AllorError(response.refuse, name, problem);
      if ('refuseIfStrict' in response) throw strictRefusal(name, problem);
      if ('warn' in response) warnings.add(response.warn, problem);
      else task.observer.hint?.(name, problem);
    }
  };
  return possible.length > 0 ? { needsWholeInput: true, end } : {};
}
