/** The filter, and the record whose context is shown, live in the URL's fragment, which no server is sent. */
import { GRADES, type View } from './protocol';

const TOKEN_KEY = `allor-watch token ${location.pathname}`;

const parametersNow = (): URLSearchParams => new URLSearchParams(location.hash.slice(1));

export function readView(): View {
  const parameters = parametersNow();
  const [from, to] = ['from', 'to'].map((name) => Date.parse(parameters.get(name) ?? ''));
  const levels = parameters.getAll('level');
  return {
    search: parameters.get('q') ?? '',
    regex: parameters.has('regex'),
    matchCase: parameters.has('case'),
    hiddenLevels: levels.length > 0 ? gradesBut(levels) : parameters.getAll('hide-level'),
    hiddenSources: parameters.getAll('hide-source'),
    source: parameters.get('source') ?? undefined,
    period: from < to ? [from, to] : undefined,
  };
}

export function readRecordLink(): string | undefined {
  return parametersNow().get('record') || undefined;
}

/** The address that opens a record in its context. It has no token. */
export function addressOfRecord(link: string): string {
  return `${location.origin}${location.pathname}${location.search}#record=${link}`;
}

export function gradesBut(grades: readonly string[]): string[] {
  return GRADES.filter((grade) => !grades.includes(grade));
}

/** This also takes the token out of the URL, so that a link can be shared. */
export function writeAddress(view: View, recordLink: string | undefined): void {
  const { search, regex, matchCase, hiddenLevels = [], hiddenSources, source, period } = view;
  const parameters = new URLSearchParams();
  if (search) parameters.set('q', search);
  if (regex) parameters.set('regex', '1');
  if (matchCase) parameters.set('case', '1');
  const shownLevels = gradesBut(hiddenLevels);
  if (shownLevels.length > 0 && shownLevels.length < hiddenLevels.length)
    for (const level of shownLevels) parameters.append('level', level);
  else for (const level of hiddenLevels) parameters.append('hide-level', level);
  for (const name of hiddenSources ?? []) parameters.append('hide-source', name);
  if (source !== undefined) parameters.set('source', source);
  if (period) parameters.set('from', new Date(period[0]).toISOString());
  if (period) parameters.set('to', new Date(period[1]).toISOString());
  if (recordLink) parameters.set('record', recordLink);
  history.replaceState(
    null,
    '',
    location.pathname + location.search + (parameters.size > 0 ? `#${parameters}` : ''),
  );
}

export function isFiltering({ search, hiddenLevels, hiddenSources, source, period }: View): boolean {
  return Boolean(
    search?.trim() || hiddenLevels?.length || hiddenSources?.length || source !== undefined || period,
  );
}

/** The token in a URL, or in its fragment alone. A plus sign in it is no space. */
export function tokenIn(url: string): string | undefined {
  const fragment = url.split('#')[1]?.replaceAll('+', '%2B');
  return new URLSearchParams(fragment).get('token') || undefined;
}

/** It is kept for this tab alone, since another program may have the port tomorrow. */
export function keepToken(token: string | undefined): string | undefined {
  try {
    if (token) sessionStorage.setItem(TOKEN_KEY, token);
    return sessionStorage.getItem(TOKEN_KEY) ?? undefined;
  } catch {
    // The browser allows no storage, so a reload will ask again.
    return token;
  }
}
