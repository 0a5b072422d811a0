/** How to search, and the keys. It opens from the search box. */
import type { VNode } from 'preact';

export const SYNTAX_ID = 'syntax';

const TERMS = [
  ['disk full', 'Both words, in any case unless Aa is on'],
  ['"disk full"', 'That text'],
  ['-health', 'Without that word'],
  ['timeout|refused', 'Either word, with .* on'],
  ['level>=warn', 'That level, or a graver one'],
  ['status>=500', 'A field, tested with = != < <= > >='],
  ['path~^/api', 'A field that matches a regular expression'],
  ['time>=15m', 'The last 15 minutes'],
  ['time<"2026-03-02 08:15"', 'Before that time, in the zone that the rows show'],
];
const KEYS = [
  ['Ctrl K', 'To the search'],
  ['Enter or ↓', 'From the search to the hits'],
  ['↑ ↓ Enter', 'Select a record, and open it'],
  ['C', 'Show the selected record in context'],
  ['Home End', 'To the first record, and to the latest'],
  ['Esc', 'Leave the context, and then the search'],
];

export function SyntaxHelp(): VNode {
  const list = (rows: string[][]): VNode => (
    <dl>
      {rows.map(([written, meaning]) => (
        <div key={written}>
          <dt>{written}</dt>
          <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
  );
  return (
    <div id={SYNTAX_ID} class="syntax" popover="auto">
      <h2>Searching</h2>
      {list(TERMS)}
      <h2>Keys</h2>
      {list(KEYS)}
    </div>
  );
}
