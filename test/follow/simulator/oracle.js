// Knows every line that was written, and judges what the follower delivers by the promises of docs/following.md.

/** Text that does not repeat itself, to fill lines with. */
const FILLER = Array.from({ length: 40_000 }, (_, index) =>
  (Math.imul(index, 0x9e3779b1) >>> 0).toString(36),
).join('');

class Oracle {
  lines = new Map();
  /** The number of the last new line that each log has delivered. */
  reached = new Map();
  fillerAt = 0;
  /** Some line was written to a file after a copy or a compressor had read it. */
  hasDoomedLines = false;
  /** Counts the followers, through kills, restarts and reloads. */
  life = 0;

  /** @param rules Whether it `checksOrder`, `checksRepeats` and `checksNames`, and whether history `isRead`. */
  constructor(rules, fail) {
    Object.assign(this, { rules, fail });
  }

  /** @param duty `owed`, `optional` if the rotation itself loses it, or `history`. */
  write(log, fillerBytes, duty) {
    const number = this.lines.size;
    const text = `${number} ${FILLER.slice(this.fillerAt, this.fillerAt + fillerBytes)}`;
    this.fillerAt += fillerBytes;
    this.lines.set(String(number), { number, log, text, duty, deliveredIn: undefined, isSaved: false });
    return Buffer.from(`${text}\n`);
  }

  nameOf(bytes) {
    return `line ${bytes.toString('latin1', 0, bytes.indexOf(' '))}`;
  }

  linesIn(bytes) {
    const texts = bytes.toString('latin1').split('\n').slice(0, -1);
    return texts.map((text) => this.lines.get(text.slice(0, text.indexOf(' '))));
  }

  /** How much at the start of some lines is covered by a saved position. */
  safelyReadBytes(bytes) {
    const lines = this.linesIn(bytes);
    const end = lines.findIndex((line) => !line.isSaved || line.mayRepeat || line.mayRepeatLater);
    return lines.slice(0, end < 0 ? undefined : end).reduce((sum, { text }) => sum + text.length + 1, 0);
  }

  isSafelyRead(bytes) {
    return this.linesIn(bytes).every(({ isSaved, duty }) => isSaved || duty !== 'owed');
  }

  allowLoss(bytes) {
    for (const line of this.linesIn(bytes)) if (line.duty === 'owed') line.duty = 'optional';
  }

  /** @param onlyInLaterLife The follower that read them has the text to tell by. */
  allowRepeats(bytes, onlyInLaterLife = false) {
    for (const line of this.linesIn(bytes)) line[onlyInLaterLife ? 'mayRepeatLater' : 'mayRepeat'] = true;
  }

  deliver(name, text) {
    const { rules } = this;
    const line = this.lines.get(text.slice(0, text.indexOf(' ')));
    // docs/following.md: a line that is longer than a block is cut short if its file is rewritten under it.
    const mayBeCut = line && (line.duty === 'optional' || line.mayRepeat);
    if (mayBeCut && line.text !== text && line.text.startsWith(text)) return undefined;
    if (line?.text !== text) return this.fail(`${name} gave a line that nobody wrote: ${text.slice(0, 40)}`);
    const { number, log, duty, deliveredIn } = line;
    const isExcused =
      line.mayRepeat || (line.mayRepeatLater && deliveredIn < this.life) || !rules.checksRepeats;
    if (duty === 'history' && !rules.readsHistory) this.fail(`line ${number} was history`);
    if (deliveredIn !== undefined && !line.isForgotten && !isExcused) this.fail(`line ${number} is repeated`);
    if (deliveredIn === undefined && duty !== 'history') {
      if (rules.checksNames && name !== log) this.fail(`line ${number} of ${log} came from ${name}`);
      if (rules.checksOrder && this.reached.get(name) > number)
        this.fail(`line ${number} came after line ${this.reached.get(name)}`);
      this.reached.set(name, number);
    }
    return Object.assign(line, { deliveredIn: this.life, isForgotten: false });
  }

  /** The position is saved after all that has been delivered, or perhaps before some lines that are in doubt. */
  saved(inDoubt) {
    for (const line of inDoubt) line.mayRepeatLater = true;
    for (const line of this.lines.values())
      line.isSaved ||= line.deliveredIn !== undefined && !line.isForgotten;
  }

  /** What was delivered since the last save may come again. */
  killed() {
    for (const line of this.lines.values())
      line.isForgotten = line.deliveredIn !== undefined && !line.isSaved;
  }

  missing() {
    return [...this.lines.values()].find(
      ({ duty, deliveredIn }) => duty === 'owed' && deliveredIn === undefined,
    );
  }
}

module.exports = { Oracle };
