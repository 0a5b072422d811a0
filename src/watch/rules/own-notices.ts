/**
 * Recognises allor-watch's own notices in a log, since stderr often ends up in one. A line has to be a notice
 * from its start, so a message that quotes a notice still counts. The notice may come from another run, and
 * through syslog or a container's log.
 */

export const OWN_NAME = 'allor-watch: ';

const STAMP = String.raw`(?:\[?\d[\d :.,/TZ+-]{7,34}\]?|[A-Z][a-z]{2} [ \d]\d [\d:.]{8,15})`;
/** syslog's `HOST TAG[PID]:`, or the `stderr F` of a container's log. */
const SENDER = String.raw`(?:(?:[\w.-]+ )?[\w./@-]+\[\d+\]:|[\w.-]+ allor-watch:|std(?:err|out) F)`;
/** What the messages in wording.ts end with. More than one digit would take quadratic time on a line of them. */
const WORDING = [
  String.raw`\d records? (?:within \S+|since the last notice)`,
  String.raw`no record for \S+|records arrive again|is quiet`,
  String.raw`the source is gone|failing for \d+m|it works again`,
].join('|');
const NOTICE = new RegExp(
  `^(?:<\\d+>)?(?:${STAMP} )?(?:${SENDER} )?${OWN_NAME}(?:FIRING|RESOLVED) [^\\n]*(?:${WORDING})\\r?(?:\\n|$)`,
);
/** One of the records under a notice in a file, as `noticeText` writes it. */
const SAMPLE = /^\d{4}-\d\d-\d\dT[\d:.]{12}Z allor-watch: (?:FIRING|RESOLVED) \| /;
const DOCKER_START = '{"log":"';

/** @param text It is judged by its first line. */
export function isOwnNotice(text: string): boolean {
  if (!text.includes(OWN_NAME)) return false;
  const line = text.startsWith(DOCKER_START) ? unwrapped(text) : text;
  return NOTICE.test(line) || SAMPLE.test(line);
}

/** The line inside Docker's `{"log":"…","stream":"stderr","time":"…"}`. */
function unwrapped(text: string): string {
  try {
    const { log, stream } = JSON.parse(text.split('\n', 1)[0]);
    return stream === 'stderr' || stream === 'stdout' ? log : text;
  } catch {
    return text;
  }
}
