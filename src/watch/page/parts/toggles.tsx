/** The levels and sources with their counts, what else narrows the view, and how far the search has come. */
import type { VNode } from 'preact';
import { gradesBut, isFiltering } from '../address';
import { GRADES, type Grade } from '../protocol';
import type { Session } from '../session';
import { count, countOf, percent, span } from '../words';
import { Icon } from './controls';

const ALWAYS_SHOWN = ['info', 'warn', 'error'];

interface Props {
  session: Session;
  sources: readonly string[];
  nameOf(source: string): string;
}

export function Toggles({ session, sources, nameOf }: Props): VNode {
  const { view } = session;
  const counts = session.counts.latest;
  const freshCounts = session.counts.fresh;
  const { hiddenLevels = [], hiddenSources = [], period, source } = view;
  const totalOf = (grade: Grade): number => counts?.grades[GRADES.indexOf(grade)] ?? 0;
  const shownLevels = gradesBut(hiddenLevels);
  const grades = GRADES.filter(
    (grade) => totalOf(grade) > 0 || ALWAYS_SHOWN.includes(grade) || String(shownLevels) === grade,
  );
  const flipped = (names: readonly string[], name: string): string[] =>
    names.includes(name) ? names.filter((each) => each !== name) : [...names, name];
  const pickLevel = (grade: Grade, isAdding: boolean): void => {
    const only = String(shownLevels) === grade ? [] : gradesBut([grade]);
    session.filter({ hiddenLevels: isAdding ? flipped(hiddenLevels, grade) : only });
  };
  const pickSource = (name: string, isAdding: boolean): void => {
    const hidden = source === undefined ? hiddenSources : sources.filter((each) => each !== source);
    if (isAdding) session.filter({ source: undefined, hiddenSources: flipped(hidden, name) });
    else session.filter({ source: source === name ? undefined : name, hiddenSources: [] });
  };
  const progress = freshCounts?.progress;
  return (
    <section class="toggles" aria-label="Filters">
      <fieldset aria-label="Levels">
        {grades.map((grade) => (
          <Chip
            key={grade}
            classes={`dotted ${grade}`}
            name={grade === 'none' ? 'no level' : grade}
            total={totalOf(grade)}
            isShown={!hiddenLevels.includes(grade)}
            onPick={(isAdding) => pickLevel(grade, isAdding)}
          />
        ))}
      </fieldset>
      {(sources.length > 1 || hiddenSources.length > 0) && (
        <fieldset class="sources" aria-label="Sources">
          {sources.map((name) => {
            const isShown = !hiddenSources.includes(name) && name === (source ?? name);
            const total = counts?.sources.find((each) => each.name === name)?.total ?? 0;
            return (
              <Chip
                key={name}
                name={nameOf(name)}
                total={isShown ? total : undefined}
                isShown={isShown}
                onPick={(isAdding) => pickSource(name, isAdding)}
              />
            );
          })}
        </fieldset>
      )}
      <div class="narrowings">
        {period && (
          <button
            type="button"
            class="chip picked"
            title="Remove this filter"
            onClick={() => session.filter({ period: undefined })}
          >
            <span>{span(...period)}</span>
            <Icon name="close" />
          </button>
        )}
        {isFiltering(view) && <Found session={session} />}
        {progress && !isFiltering(view) && <span class="hint">Counting: {percent(progress)}</span>}
      </div>
      {progress && (
        <progress aria-label="Searched so far" value={progress.doneBytes} max={progress.totalBytes} />
      )}
    </section>
  );
}

interface ChipProps {
  name: string;
  classes?: string;
  /** A hidden source is not searched, and so has none. */
  total: number | undefined;
  isShown: boolean;
  onPick(isAdding: boolean): void;
}

function Chip({ name, classes = '', total, isShown, onPick }: ChipProps): VNode {
  return (
    <button
      type="button"
      class={`chip ${classes}`}
      title={`Show only ${name}. With Shift, ${isShown ? 'hide' : 'add'} it.`}
      aria-pressed={isShown}
      onClick={({ shiftKey, ctrlKey, metaKey }) => onPick(shiftKey || ctrlKey || metaKey)}
    >
      <span>{name}</span> {total !== undefined && <span class="number">{count(total)}</span>}
    </button>
  );
}

function Found({ session }: { session: Session }): VNode {
  const { view, problem, context, client } = session;
  const freshCounts = session.counts.fresh;
  const unfinished = session.loader.unfinished;
  const { grades = [], progress } = freshCounts ?? {};
  const total = grades.reduce(
    (sum, each, at) => (view.hiddenLevels?.includes(GRADES[at]) ? sum : sum + each),
    0,
  );
  const found = `${count(total + (context ? 0 : unfinished.length))} found${progress ? ' so far' : ''}`;
  const { held = 0 } = client.status?.stats ?? {};
  return (
    <>
      {session.counts.latest?.hasPipes && (
        <span class="hint" title={`The server holds the latest ${countOf(held, 'record')}.`}>
          Pipes and commands are searched as far as they are held
        </span>
      )}
      <span class="matches">{problem ? '' : freshCounts ? found : 'Searching…'}</span>
      <button type="button" class="link" onClick={() => session.unfilter()}>
        Reset
      </button>
    </>
  );
}
