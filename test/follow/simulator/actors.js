// The programs that act on a log. Each is a generator, and anything else can happen wherever it yields.
// It yields what it has just done, or a number of milliseconds to wait.
const { basename } = require('node:path');
const { GZIP_END, GZIP_HEAD } = require('./machine');

const SAMPLE_BYTES = 4096;
const two = (number) => String(number).padStart(2, '0');
const dayOf = (count) => new Date(Date.UTC(2026, 0, 30 + count));
const dateOf = (count) => dayOf(count).toISOString().slice(0, 10);

/** The name of a log's rotation number `count`. `shifted` names move up by one each time, as logrotate's do. */
const NAMINGS = {
  shifted: (log) => `${log}.1`,
  rising: (log, count) => `${log}.${count + 8}`,
  dated: (log, count) => `${log}-${dateOf(count).replaceAll('-', '')}`,
  indexed: (log, count) => `${log}.${dateOf((count + 8) >> 2)}.${((count + 8) % 4) + 8}`,
  dayFirst: (log, count) =>
    `${log}-${two(dayOf(count).getUTCDate())}-${two(dayOf(count).getUTCMonth() + 1)}-2026`,
};

/** One log, its writer, and whatever rotates it. */
class SimulatedLog {
  rotations = 0;
  /** The writer has been told to open the name anew, or to stay closed. */
  signal = undefined;
  isWriting = true;

  /** @param style `method`, `naming`, `compression`, `lineBytes`, `lines`, `rotations` and `paceMs`. */
  constructor(machine, oracle, path, style) {
    Object.assign(this, { machine, oracle, path, style, random: machine.random });
    if (style.method === 'relink') this.relink();
    else machine.create(path);
    for (let count = style.history; count > 0; count--) {
      const name = style.naming === 'shifted' ? `${path}.${count}` : NAMINGS[style.naming](path, -count);
      machine.append(machine.create(name), oracle.write(name, style.lineBytes, 'history'));
    }
    this.open();
  }

  *write() {
    const { machine, oracle, path, style, random } = this;
    for (let count = 0; count < style.lines; count++) {
      if (this.signal === 'reopen' && random.chance(0.6)) yield this.open();
      for (; this.signal === 'close'; yield 1 + this.pause()) this.close();
      if (!this.file) yield this.open();
      const line = oracle.write(
        path,
        1 + random.below(style.lineBytes * 2),
        this.file.isDoomed ? 'optional' : 'owed',
      );
      // A copy or a compressor would cut such a line in two, for any reader.
      const cut = style.splitsLines && random.chance(0.2) ? random.below(line.length) : 0;
      if (cut > 0) machine.append(this.file, line.subarray(0, cut));
      if (cut > 0) yield `write half a line to ${path}`;
      machine.append(this.file, line.subarray(cut));
      this.file.isDoomed && this.file.onDoomedLine();
      oracle.hasDoomedLines ||= this.file.isDoomed === true;
      yield `write ${oracle.nameOf(line)}, ${line.length} bytes`;
      if (random.chance(0.3)) yield this.pause();
    }
    this.close();
    this.isWriting = false;
  }

  *rotate() {
    const { style, random } = this;
    for (let count = 0; count < style.rotations; count++) {
      yield this.pause() * (1 + random.below(3));
      if (style.trims && random.chance(0.4)) yield* this.trim();
      else yield* this[style.method === 'relink' ? 'moveLink' : 'rotateOnce']();
    }
  }

  /** Whether its name has ever been missing for long enough to be taken for gone. */
  mayBeGone() {
    return this.wasLongMissing || this.machine.nowUs - this.missingSinceUs >= 2e6;
  }

  pause() {
    return this.random.next() * this.style.paceMs;
  }

  open() {
    this.close();
    this.file = this.machine.at(this.path) ?? this.machine.create(this.path);
    this.file.writers++;
    this.signal = undefined;
    return `the writer opens ${this.path}`;
  }

  close() {
    if (this.file) this.file.writers--;
    if (this.file) this.machine.collect(this.file);
    this.file = undefined;
  }

  *tellWriter(signal, waits = true) {
    const { file } = this;
    this.signal = signal;
    while (waits && this.isWriting && file && this.file === file && this.signal) yield 1 + this.pause();
  }

  *rotateOnce() {
    const { machine, path, style } = this;
    if (style.compression === 'delayed' && this.last) yield* this.compress(this.last);
    if (style.naming === 'shifted' && style.method !== 'overwriteCopy') yield* this.shift();
    const rotated = NAMINGS[style.naming](path, this.rotations++);
    if (style.method === 'rename') {
      machine.rename(path, rotated);
      this.missingSinceUs = machine.nowUs;
      yield `rename ${path} to ${rotated}`;
      if (style.missingMs) yield this.random.next() * style.missingMs;
      if (!machine.at(path)) machine.create(path);
      if (machine.nowUs - this.missingSinceUs >= 2e6) this.wasLongMissing = true;
      this.missingSinceUs = Infinity;
      yield `create ${path}`;
      yield* this.tellWriter('reopen', !style.isHasty);
    } else yield* this.copyAndTruncate(rotated);
    this.last = rotated;
    if (style.compression === 'at once') yield* this.compress(rotated);
    yield* this.tellWriter(this.signal);
  }

  *shift() {
    const { machine, path, style } = this;
    for (let count = this.rotations + style.history; count > 0; count--) {
      for (const suffix of ['', '.gz'].filter((each) => machine.at(`${path}.${count}${each}`))) {
        machine.rename(`${path}.${count}${suffix}`, `${path}.${count + 1}${suffix}`);
        yield `shift ${path}.${count}${suffix}`;
      }
    }
  }

  *copyAndTruncate(to) {
    const { machine, oracle, path } = this;
    const log = machine.at(path);
    // The copy before is about to be overwritten, and must have been read by then.
    while (machine.at(to) && !oracle.isSafelyRead(machine.at(to).data)) yield 100;
    const copy = machine.at(to) ?? machine.create(to);
    machine.setData(copy, Buffer.alloc(0));
    // docs/following.md: only a later birth tells a copy from an older file that says the same as a new log.
    const isYounger = machine.traits.hasBirths && copy.bornNs > log.bornNs;
    const isInDoubt = !isYounger && (oracle.rules.isInterrupted || this.style.trims);
    yield `begin to copy ${path} to ${to}`;
    yield* this.pour(log, copy, isInDoubt);
    yield `end the copy ${to}`;
    log.isDoomed = false;
    machine.setData(log, Buffer.alloc(0));
    yield `truncate ${path}`;
  }

  *compress(path) {
    const { machine } = this;
    const plain = machine.at(path);
    const packed = machine.create(`${path}.gz`);
    yield `create ${path}.gz`;
    machine.append(packed, GZIP_HEAD);
    const { mtimeNs } = plain;
    yield* this.pour(plain, packed);
    machine.append(packed, GZIP_END);
    yield `end ${path}.gz`;
    if (this.style.keepsTime) packed.mtimeNs = mtimeNs;
    machine.name(path, undefined);
    yield `delete ${path}`;
  }

  /** Copies a file in pieces. What is written to it after the last is in no other file. */
  *pour(from, to, mayRepeat = false) {
    let done = 0;
    while (done < from.data.length) {
      const piece = from.data.subarray(
        done,
        this.random.chance(0.5) ? undefined : done + 1 + this.random.below(5000),
      );
      this.machine.append(to, piece);
      done += piece.length;
      if (mayRepeat) this.oracle.allowRepeats(to.data);
      if (done < from.data.length) yield `copy ${done} bytes to ${to.path}`;
    }
    const copied = from.data;
    from.isDoomed = true;
    // docs/following.md: a copy of under 4 KiB that is shorter than what was read cannot always be told.
    from.onDoomedLine = () =>
      done < SAMPLE_BYTES && this.oracle.allowRepeats(copied, from.path === this.path);
  }

  *moveLink() {
    yield this.relink();
    yield* this.tellWriter('reopen');
  }

  relink() {
    const { machine, path } = this;
    const target = path.replace('.log', `-${dateOf(this.rotations++)}.log`);
    machine.create(target);
    machine.create(path, 'link', basename(target));
    return `point ${path} to ${target}`;
  }

  /** Removes the top, by one of the three methods of `allor -o+`. */
  *trim() {
    const { machine, oracle, path, random } = this;
    yield* this.tellWriter('close');
    const log = machine.at(path);
    const start = log.data.indexOf('\n', random.below(log.data.length / 2)) + 1;
    const kept = log.data.subarray(start);
    const method = random.pick('rename', 'overwrite', 'collapse');
    oracle.allowLoss(log.data.subarray(0, start));
    // docs/following.md: the log is read from its top if less than 4 KiB of what was read is left.
    if (oracle.safelyReadBytes(kept) < SAMPLE_BYTES) oracle.allowRepeats(log.data);
    if (method === 'rename') machine.name(path, machine.node('file', kept));
    else if (method === 'overwrite' && oracle.safelyReadBytes(kept) >= SAMPLE_BYTES) {
      log.isLocked = true;
      machine.setData(log, Buffer.concat([kept, log.data.subarray(kept.length)]));
      yield `overwrite the top of ${path}`;
    }
    if (method !== 'rename') machine.setData(Object.assign(log, { isLocked: false }), kept);
    this.signal = undefined;
    yield `trim ${start} bytes off ${path} by ${method}`;
  }
}

module.exports = { NAMINGS, SimulatedLog };
