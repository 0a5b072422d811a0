/** The lines above the log, which say what it shows or why it cannot show more. */
import type { VNode } from 'preact';
import { addressOfRecord, isFiltering } from '../address';
import { visible } from '../runs';
import type { Session } from '../session';
import { flattened, hintFor, withField } from '../terms';
import { CopyButton, Icon, Tool } from './controls';

const SHOWN_PROBLEMS = 3;

export function Banners({ session, nameOf }: { session: Session; nameOf(source: string): string }): VNode {
  const { client, context, notice, view } = session;
  const freshCounts = session.counts.fresh;
  const { problems = [] } = freshCounts ?? {};
  return (
    <>
      {client.state === 'reconnecting' && (
        <p class="banner">The connection is lost. The log goes on from here once allor-watch answers.</p>
      )}
      {notice && (
        <div class="banner" role="alert">
          <span>{notice}</span>
          <Tool icon="close" label="Dismiss" onClick={() => session.tell(undefined)} />
        </div>
      )}
      {problems.length > 0 && (
        <p class="banner">
          Not searched: {visible(problems.slice(0, SHOWN_PROBLEMS).join('; '))}
          {problems.length > SHOWN_PROBLEMS && ', and more'}
        </p>
      )}
      {context ? (
        <div class="banner context">
          <button type="button" class="button" onClick={() => session.leaveContext()}>
            <Icon name="back" />
            {isFiltering(view) ? 'Back to the hits' : 'Back to the whole log'}
          </button>
          <span>
            In context: every line of <b>{nameOf(context.source ?? 'its source')}</b>
          </span>
          <CopyButton icon="link" text={addressOfRecord(session.selected?.row.link ?? context.link)}>
            Copy link
          </CopyButton>
        </div>
      ) : (
        <>
          <SyntaxHint session={session} />
          <UnknownField session={session} />
        </>
      )}
    </>
  );
}

function SyntaxHint({ session }: { session: Session }): VNode | null {
  const { view, feed } = session;
  const [last] = feed.rows.slice(-1);
  const isField = (name: string): boolean =>
    ['level', 'time', 'message', 'template'].includes(name) ||
    (last ? flattened(last.row.fields).some(([field]) => field === name) : !session.loader.isStale);
  const hint = hintFor(view.search ?? '', view.regex === true, isField);
  if (!hint) return null;
  const { text, ...meant } = hint;
  return (
    <p class="banner advice">
      <span>{text} Try</span>
      <button type="button" class="term" onClick={() => session.filter(meant)}>
        {meant.search}
      </button>
    </p>
  );
}

function UnknownField({ session }: { session: Session }): VNode | null {
  const { fields: [field] = [], known = [] } = session.counts.fresh?.unknown ?? {};
  if (field === undefined) return null;
  const use = (name: string): void =>
    session.filter({ search: withField(session.view.search ?? '', field, name) });
  return (
    <p class="banner advice">
      <span>
        No record has a field <code>{visible(field)}</code>. These exist:
      </span>
      {known.map((name) => (
        <button type="button" class="term" key={name} onClick={() => use(name)}>
          {visible(name)}
        </button>
      ))}
    </p>
  );
}
