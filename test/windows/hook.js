// Preloaded into a command, to run the code in HOOK.
const fs = require('node:fs');
const Module = require('node:module');

/** Runs `action` once, before the first call of `fs[call]`. */
function before(call, action) {
  const real = fs[call];
  fs[call] = (...args) => {
    fs[call] = real;
    action(...args);
    return real(...args);
  };
}

function hideKoffi() {
  const load = Module._load;
  Module._load = (request, ...rest) => {
    if (request === 'koffi') throw new Error("Cannot find module 'koffi'");
    return load(request, ...rest);
  };
}

/** Wine lets a descriptor that was opened for appending truncate its file. Windows does not. */
function denyTruncatingAppenders() {
  const { openSync, ftruncateSync } = fs;
  const appends = new Map();
  fs.openSync = (path, flags, mode) => {
    const fd = openSync(path, flags, mode);
    appends.set(fd, (flags & fs.constants.O_APPEND) !== 0);
    return fd;
  };
  fs.ftruncateSync = (fd, size) => (appends.get(fd) ? fail('EPERM') : ftruncateSync(fd, size));
}

function fail(code) {
  throw Object.assign(new Error(`${code}: made to fail`), { code });
}

const helpers = { fs, before, hideKoffi, denyTruncatingAppenders, fail };
new Function(...Object.keys(helpers), process.env.HOOK)(...Object.values(helpers));
