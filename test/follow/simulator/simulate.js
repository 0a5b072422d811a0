// Drives the real follower on a simulated machine, while other programs write, rotate, compress, trim and relink
// its logs between any two of its calls, and it is reloaded, restarted and killed.
const { NAMINGS, SimulatedLog } = require('./actors');
const { Machine, randomFrom } = require('./machine');
const { Oracle } = require('./oracle');

const READING = { detect: true, nullData: false };
/** A follower has this long to catch up once the others have finished, and is then watched for repeats. */
const PATIENCE_MS = 10_000;
const AFTERMATH_MS = 600;
const MOST_SEEDS_FOR_A_FAULT = 5000;
const MOST_TURNS = 30_000;
/** For each log: four files that are watched for late lines, and some empty ones. Each may be decompressed. */
const MOST_DESCRIPTORS = 2 * 10;

function chooseScenario({ pick, chance, below }) {
  const traits = {
    tickUs: pick(1, 4000, 4000, 1e6),
    hasBirths: chance(0.8),
    reusesInodes: chance(0.5),
    hasEvents: chance(0.8),
  };
  // Without fine birth times, a new file can pass for another log's empty one whose inode number it has got.
  const count = (!traits.hasBirths || traits.tickUs === 1e6) && traits.reusesInodes ? 1 : pick(1, 1, 1, 2);
  const styles = Array.from({ length: count }, () => {
    const method = pick('rename', 'rename', 'rename', 'copy', 'copy', 'overwriteCopy', 'relink');
    const isNamed = method === 'rename' || method === 'copy';
    const compression = isNamed ? pick('none', 'none', 'at once', 'delayed') : 'none';
    const isHasty = chance(0.3);
    const naming = isNamed ? pick('shifted', 'shifted', ...Object.keys(NAMINGS)) : 'shifted';
    return {
      method,
      naming,
      compression,
      isHasty,
      keepsTime: chance(0.8),
      splitsLines: (method === 'rename' && !(isHasty && compression === 'at once')) || method === 'relink',
      trims: isNamed && chance(0.15),
      // Only an older file shows that numbers rise, if the times are too coarse to.
      history: method === 'relink' ? 0 : pick(naming === 'rising' ? 1 : 0, 1, 2),
      lineBytes: pick(10, 10, 400, 1200),
      lines: 5 + below(25),
      rotations: 1 + below(6),
      paceMs: pick(1, 20, 20, 300),
      missingMs: pick(0, 0, 0, 10, 1500),
    };
  });
  return {
    traits,
    styles,
    follows: chance(0.75),
    glob: pick(undefined, undefined, '/d/?.log', '/d/*', '/d/*'),
    interruptions: pick(0, 0.02, 0.1, 0.4),
    readerMs: pick(0, 0, 5, 200),
    mishaps: pick(0, 0, 2, 5),
    stepsClock: chance(0.05),
  };
}

class Simulation {
  steps = [];
  failure = undefined;
  /** The programs that have not finished, and when each goes on. */
  actors = new Map();
  savedState = '{}';
  isOver = false;

  /** @param follow The exports of src/follow, and `Task`. */
  constructor(follow, seed) {
    const random = randomFrom(seed);
    const scenario = chooseScenario(random);
    const { traits, styles, glob, stepsClock } = scenario;
    const fail = (problem) => this.fail(problem);
    const machine = Object.assign(new Machine(random, traits), { fail });
    const hasLinks = styles.some(({ method }) => method === 'relink');
    const rules = {
      readsHistory: glob === '/d/*',
      checksNames: !(hasLinks && glob === '/d/*') && !stepsClock,
      // Of a file that was both truncated and replaced unread, nothing shows whether its copies came before it.
      checksOrder: !stepsClock && !styles.some(({ method, trims }) => method === 'copy' && trims),
      isInterrupted: scenario.mishaps > 0 || !scenario.follows,
      checksRepeats: !stepsClock,
    };
    Object.assign(this, { follow, random, scenario, machine, oracle: new Oracle(rules, fail) });
    this.logs = styles.map(
      (style, index) => new SimulatedLog(machine, this.oracle, `/d/${'ab'[index]}.log`, style),
    );
    machine.nowUs += 3e6;
  }

  note(step) {
    this.steps.push([this.machine.nowUs, step]);
  }

  fail(problem) {
    if (!this.failure) this.note(`FAILED: ${problem}`);
    this.failure ??= problem;
  }

  /** Resolves to what went wrong, if anything did. */
  async run() {
    const { machine, oracle } = this;
    this.start();
    // A kill before the first save would leave nothing to go on from.
    await this.runUntil(() => this.savedState !== '{}');
    for (const log of this.logs) for (const actor of [log.write(), log.rotate()]) this.launch(actor);
    this.launch(this.causeMishaps());
    machine.interrupt = (call, subject) => this.interrupt(call, subject);
    await this.runUntil(() => this.actors.size === 0);
    const deadline = machine.nowUs + (PATIENCE_MS + this.scenario.readerMs * oracle.lines.size * 4) * 1000;
    await this.runUntil(() => !oracle.missing() || machine.nowUs > deadline);
    if (oracle.missing()) this.fail(`line ${oracle.missing().number} is lost`);
    const end = machine.nowUs + AFTERMATH_MS * 1000;
    await this.runUntil(() => machine.nowUs > end);
    const { host, set } = this.life;
    if (this.scenario.follows && host.descriptors.size > MOST_DESCRIPTORS * Math.max(1, set.logs.length))
      this.fail(`${host.descriptors.size} descriptors are open`);
    this.isOver = true;
    this.end(this.life);
    await this.runUntil(() => machine.timers.length === 0);
    if (host.descriptors.size > 0) this.fail(`${host.descriptors.size} descriptors are left open`);
    return this.failure;
  }

  async runUntil(isDone) {
    for (let turns = 0; !this.failure && !isDone(); turns++) {
      if (turns > MOST_TURNS || this.machine.timers.length === 0) this.fail('it makes no progress');
      else await this.machine.turn();
    }
  }

  launch(actor, ms = 0) {
    this.actors.set(actor, {
      at: this.machine.nowUs + ms * 1000,
      cancel: this.machine.after(ms, () => this.step(actor)),
    });
  }

  step(actor) {
    this.actors.get(actor).cancel();
    const { done, value } = actor.next();
    if (typeof value === 'string') this.note(value);
    if (done) this.actors.delete(actor);
    else this.launch(actor, typeof value === 'number' ? value : this.random.pick(0, 0, 0, 0.2, 3, 3, 70));
  }

  /** The follower is held up before a call, and some steps of the others come first. */
  interrupt(call, subject) {
    const { random, machine, actors } = this;
    if (actors.size === 0 || !random.chance(this.scenario.interruptions)) return;
    this.note(`  before ${call} ${subject}:`);
    for (let count = random.pick(1, 1, 2, 4, 12); count > 0 && actors.size > 0; count--) {
      const [actor, { at }] = [...actors].reduce((first, each) => (each[1].at < first[1].at ? each : first));
      machine.nowUs = Math.max(machine.nowUs, at);
      this.step(actor);
    }
  }

  *causeMishaps() {
    const { machine, random, scenario } = this;
    const paceMs = scenario.styles[0].paceMs;
    for (let count = 0; count < scenario.mishaps + Number(scenario.stepsClock); count++) {
      yield random.next() * paceMs * 5 + random.pick(0, 0, 200);
      const { life } = this;
      const mishap = scenario.stepsClock && count === 0 ? 'step' : random.pick('kill', 'restart', 'reload');
      if (mishap === 'step') machine.stepUs -= 3600e6;
      else if (life.isDead) continue;
      else if (mishap === 'kill') {
        this.note('kill');
        this.oracle.killed();
        life.isDead = true;
        machine.after(0, () => this.replace(life));
      } else if (scenario.follows) machine.after(0, () => this.stop(life, mishap));
    }
  }

  /** Starts a follower, from the saved state or from one that is being reloaded. */
  start(old) {
    const { follow, machine, scenario, oracle } = this;
    const { LogSet, Checkpoints, parseGlob, Task } = follow;
    const host = old?.host ?? machine.host();
    const checkpoints = new Checkpoints(old ? { ...old.checkpoints.logs } : JSON.parse(this.savedState));
    const task = new Task(undefined, { warn: (name, remark) => life.isDead || this.warn(name, remark) });
    const life = {
      host,
      checkpoints,
      task,
      isReloaded: old !== undefined,
      isDead: false,
      reads: [],
      blocks: new Map(),
    };
    life.set = new LogSet(
      {
        host,
        checkpoints,
        reading: READING,
        follows: scenario.follows,
        keepsUnfinished: true,
        globs: scenario.glob ? [parseGlob(scenario.glob)] : [],
        inherits: old && [old.set],
        found: (log) => life.reads.push(this.read(life, log)),
        failed: (name, error) => life.isDead || this.fail(`${name} failed: ${error.stack}`),
      },
      task,
    );
    oracle.life++;
    this.life = life;
    this.note(`follower ${oracle.life} starts`);
    this.live(life).catch((error) => life.isDead || this.fail(error.stack));
  }

  warn(name, remark) {
    this.note(`warning: ${name}: ${remark}`);
    // These can leave too little of the file that was being read for it to be known.
    const { stepsClock, styles } = this.scenario;
    const mayBeGone = stepsClock || styles.some(({ trims, method }) => trims || method === 'overwriteCopy');
    if (!/is gone/.test(remark) || !(mayBeGone || this.oracle.hasDoomedLines)) this.fail(remark);
  }

  async live(life) {
    const { machine, scenario, random } = this;
    const named = scenario.glob ? [] : this.logs.map(({ path }) => life.set.add(path));
    await (scenario.follows ? life.set.poll() : life.set.finish());
    life.reads.push(...named.map((log) => this.read(life, log)));
    if (scenario.follows) {
      for (; !life.isDead; await machine.sleep(random.pick(30, 500, 500))) this.save(life);
      return;
    }
    await Promise.all(life.reads);
    this.stop(life, 'restart');
  }

  /** Takes the lines of a log in pieces of any size, and delivers and acknowledges them one by one. */
  async read(life, log) {
    const { machine, random, scenario } = this;
    try {
      const { opened } = await this.follow.readLog(log, life.task);
      const memory = Buffer.allocUnsafeSlow(20_000);
      let [text, offset] = ['', 0];
      for (let count = 1; count > 0 && !life.isDead; ) {
        const target = memory.subarray(0, random.pick(700, 5000, memory.length, memory.length));
        count = await opened.source.read(target, offset + text.length);
        text += target.toString('latin1', 0, count);
        life.blocks.set(log, []);
        for (let end = text.indexOf('\n'); end >= 0 && !life.isDead; end = text.indexOf('\n')) {
          this.note(`    ${log.name} gives line ${Number.parseInt(text, 10)}`);
          life.blocks.get(log).push(this.oracle.deliver(log.name, text.slice(0, end)));
          offset += end + 1;
          text = text.slice(end + 1);
          opened.markRead(offset);
          if (!text) life.blocks.delete(log);
          if (scenario.readerMs && random.chance(0.3)) await machine.sleep(random.next() * scenario.readerMs);
        }
        opened.source.release(offset + text.length);
      }
      if (life.isDead || !log.isGone) return;
      if (this.logs.some((each) => each.path === log.name && !each.mayBeGone()))
        this.fail(`${log.name} was taken for gone`);
      life.set.release(log);
    } catch (error) {
      if (!life.isDead) this.fail(error.stack);
    }
  }

  save(life) {
    if (life.isDead) return;
    life.set.checkpoint();
    if (life.isDead) return;
    const { checkpoints } = life;
    if (checkpoints.hasChanged || life.isReloaded) this.note('save');
    if (checkpoints.hasChanged || life.isReloaded) this.savedState = JSON.stringify(checkpoints.logs);
    checkpoints.hasChanged = life.isReloaded = false;
    this.oracle.saved(this.halfDelivered(life));
  }

  /** docs/following.md: the position stays before such a block if its bytes are in no open file any more. */
  halfDelivered(life) {
    const keepsBytes = ({ method, trims, compression }) =>
      !/copy/i.test(method) && !trims && compression === 'none';
    return this.scenario.styles.every(keepsBytes) ? [] : [...life.blocks.values()].flat().filter(Boolean);
  }

  stop(life, how) {
    if (life.isDead) return;
    this.note(how);
    for (const line of this.halfDelivered(life)) line.mayRepeatLater = true;
    if (how === 'restart') this.save(life);
    else life.set.checkpoint();
    if (life.isDead) return;
    life.isDead = true;
    if (how === 'restart') return this.replace(life);
    this.start(life);
    this.end(life);
  }

  replace(life) {
    this.end(life);
    this.machine.after(
      this.actors.size === 0 ? 400 : this.random.pick(1, 30, 100, 300),
      () => this.isOver || this.start(),
    );
  }

  end(life) {
    life.isDead = true;
    life.set.close();
  }
}

/** Resolves to undefined if all went well, and otherwise to the problem and a report of every step. */
async function simulate(follow, seed) {
  const simulation = new Simulation(follow, seed);
  const problem = await simulation.run();
  if (!problem) return undefined;
  const steps = simulation.steps.map(([us, step]) => `${(us / 1000).toFixed(2).padStart(9)} ms  ${step}`);
  const report = [`seed ${seed}: ${problem}`, JSON.stringify(simulation.scenario), ...steps].join('\n');
  return { problem, report };
}

/** Any change to the follower's calls changes what a seed does, so `likely` is only tried first. */
async function seedThatFails(follow, likely = 1) {
  if (await simulate(follow, likely)) return likely;
  for (let seed = 1; seed <= MOST_SEEDS_FOR_A_FAULT; seed++) if (await simulate(follow, seed)) return seed;
  return undefined;
}

module.exports = { seedThatFails, simulate };
