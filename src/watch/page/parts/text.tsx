/** The one place where a record's text enters the page. It does so as text nodes. */
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { runsOf, type TextRun } from '../runs';
import type { Screen } from '../terminal';

export function RecordText({ screen, from, to }: { screen: Screen; from: number; to: number }): VNode {
  return useMemo(() => <>{runsOf(screen, from, to).map(nodeOf)}</>, [screen, from, to]);
}

function nodeOf({ text, isMatch, ink, paper, classes }: TextRun): VNode | string {
  if (isMatch) return <mark>{text}</mark>;
  if (!ink && !paper && !classes) return text;
  const names = [classes, ink && 'ink', paper && 'paper'].filter(Boolean).join(' ');
  return (
    <span class={names} style={{ '--ink': ink && `rgb(${ink})`, '--paper': paper && `rgb(${paper})` }}>
      {text}
    </span>
  );
}
