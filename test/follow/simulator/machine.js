// A file system and a clock in memory, on which everything happens in an order that a seed decides.
const { basename } = require('node:path');

const EPOCH_US = 1_772_000_000_000_000;
/** The only folder. */
const FOLDER = '/d';
const CALL_US = 20;
const GZIP_HEAD = Buffer.from([0x1f, 0x8b, 0x08]);
const GZIP_END = Buffer.from('\0end');

/** mulberry32. */
function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return { next, below, chance: (share) => next() < share, pick: (...all) => all[below(all.length)] };
}

const [ENOENT, ENOSPC] = ['ENOENT', 'ENOSPC'].map((code) => Object.assign(new Error(code), { code }));

class FolderEntry {
  constructor(name, kind) {
    this.name = name;
    this.kind = kind;
  }

  isFile() {
    return this.kind === 'file';
  }

  isDirectory() {
    return this.kind === 'folder';
  }

  isSymbolicLink() {
    return this.kind === 'link';
  }
}

class Stats extends FolderEntry {
  constructor(node) {
    super(undefined, node.kind);
    this.dev = 1n;
    this.ino = BigInt(node.ino);
    this.nlink = BigInt(node.links);
    this.size = BigInt(node.data.length);
    this.mtimeNs = node.mtimeNs;
    this.ctimeNs = node.ctimeNs;
    this.birthtimeNs = node.bornNs;
  }
}

/** @param traits `tickUs` of the files' times, and whether it `hasBirths`, `reusesInodes` and `hasEvents`. */
class Machine {
  nowUs = 0;
  /** What the wall clock has been stepped by. */
  stepUs = 0;
  names = new Map();
  timers = [];
  watchers = new Set();
  spareInodes = [];
  lastInode = 10;
  /** Called before each of the follower's calls. */
  interrupt = () => {};

  constructor(random, traits) {
    this.random = random;
    this.traits = traits;
    this.create(FOLDER, 'folder');
  }

  after(ms, action) {
    const timer = { at: this.nowUs + Math.max(0, Math.round(ms * 1000)), action };
    const index = this.timers.findIndex(({ at }) => at > timer.at);
    this.timers.splice(index < 0 ? this.timers.length : index, 0, timer);
    return () => {
      if (this.timers.includes(timer)) this.timers.splice(this.timers.indexOf(timer), 1);
    };
  }

  sleep(ms) {
    return new Promise((resolve) => this.after(ms, resolve));
  }

  /** Runs the next timer, and all the promises that follow from it. */
  turn() {
    const { at, action } = this.timers.shift();
    this.nowUs = Math.max(this.nowUs + 1, at);
    action();
    return new Promise((resolve) => process.nextTick(resolve));
  }

  stamp() {
    const us = EPOCH_US + this.nowUs + this.stepUs;
    // The follower takes times that are multiples of 10 ms for a sign of a coarse clock.
    return BigInt(us - (us % this.traits.tickUs)) * 1000n + (this.traits.tickUs < 1e6 ? 7n : 0n);
  }

  node(kind, data = Buffer.alloc(0)) {
    const ino = (this.traits.reusesInodes && this.spareInodes.pop()) || ++this.lastInode;
    const now = this.stamp();
    return { kind, ino, data, links: 0, opens: 0, writers: 0, bornNs: now, mtimeNs: now, ctimeNs: now };
  }

  resolve(path) {
    const target = this.names.get(path)?.target;
    return target ? `${FOLDER}/${target}` : path;
  }

  at(path) {
    return this.names.get(this.resolve(path === `${FOLDER}/` ? FOLDER : path));
  }

  create(path, kind = 'file', target = undefined) {
    const node = Object.assign(this.node(kind), { target });
    this.name(path, node);
    return node;
  }

  rename(from, to) {
    const node = this.names.get(from);
    this.name(to, node);
    this.name(from, undefined);
  }

  /** Gives a name to a node, or with none deletes the name. */
  name(path, node) {
    const old = this.names.get(path);
    if (node)
      this.names.set(path, Object.assign(node, { links: node.links + 1, ctimeNs: this.stamp(), path }));
    else this.names.delete(path);
    if (old) old.links--;
    if (old) this.collect(old);
    const folder = this.names.get(FOLDER);
    if (folder) folder.mtimeNs = folder.ctimeNs = this.stamp();
    this.announce(path, true);
  }

  collect(node) {
    if (node.links + node.opens + node.writers === 0) this.spareInodes.push(node.ino);
  }

  setData(node, data) {
    node.data = data;
    node.mtimeNs = node.ctimeNs = this.stamp();
    if (node.links > 0) this.announce(node.path, false, node);
  }

  append(node, bytes) {
    this.setData(node, Buffer.concat([node.data, bytes]));
  }

  announce(path, isRenamed, node) {
    for (const watcher of this.watchers) {
      if (watcher.node !== this.names.get(FOLDER) && watcher.node !== node) continue;
      this.after(0, () => this.watchers.has(watcher) && watcher.listener(basename(path), isRenamed));
    }
  }

  /** The machine as one process sees it. Its `descriptors` are those that are open. */
  host() {
    const descriptors = new Map();
    let lastFd = 2;
    const opened = (node) => {
      node.opens++;
      descriptors.set(++lastFd, node);
      return lastFd;
    };
    const nodeOf = (fd) => descriptors.get(fd) ?? this.fail(`descriptor ${fd} is used after it was closed`);
    const found = (node) => {
      if (!node) throw ENOENT;
      return node;
    };
    const statsOf = (node) => node && new Stats(node);
    const calls = {
      stat: (path) => statsOf(this.at(path)),
      lstat: (path) => statsOf(this.names.get(path)),
      fstat: (fd) => statsOf(nodeOf(fd)),
      realPath: (path) => found(this.at(path)) && this.resolve(path),
      open: (path) => opened(found(this.at(path))),
      read: (_name, fd, target, position) => {
        const { data } = nodeOf(fd);
        return position < data.length ? data.copy(target, 0, position) : 0;
      },
      list: () =>
        [...this.names]
          .filter(([path]) => path !== FOLDER)
          .map(([path, { kind }]) => new FolderEntry(path.slice(FOLDER.length + 1), kind))
          .sort((a, b) => (a.name < b.name ? -1 : 1)),
      hasWriter: (fd) => nodeOf(fd).writers > 0,
      watch: (path, listener) => {
        if (!this.traits.hasEvents) throw ENOSPC;
        const watcher = { node: found(this.at(path)), listener };
        this.watchers.add(watcher);
        return () => this.watchers.delete(watcher);
      },
    };
    const host = {
      descriptors,
      now: () => this.nowUs / 1000,
      wallClock: () => (EPOCH_US + this.nowUs + this.stepUs) / 1000,
      after: (ms, action) => this.after(ms, action),
      close: (fd) => {
        const node = nodeOf(fd);
        descriptors.delete(fd);
        node.opens--;
        if (node.ino) this.collect(node);
      },
      birthOf: (stats) => (this.traits.hasBirths ? stats.birthtimeNs : undefined),
      isOnOverlay: () => false,
      awaitUnlocked: async (path) => {
        while (this.at(path)?.isLocked) await this.sleep(10);
      },
      canDecompress: (path) => path.endsWith('.gz'),
      decompress: async (_path, fd) => {
        const { data } = nodeOf(fd);
        await this.sleep(this.random.pick(0, 1, 1, 30));
        if (!data.subarray(-GZIP_END.length).equals(GZIP_END)) return undefined;
        const text = data.subarray(GZIP_HEAD.length, -GZIP_END.length);
        return opened({ kind: 'file', ino: 0, links: 0, opens: 0, data: text });
      },
    };
    for (const [name, call] of Object.entries(calls)) {
      host[name] = (a, b, c, d) => {
        this.nowUs += CALL_US;
        this.interrupt(name, a);
        return call(a, b, c, d);
      };
    }
    return host;
  }
}

module.exports = { GZIP_END, GZIP_HEAD, Machine, randomFrom };
