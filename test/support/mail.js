// Runs a script against a real SMTP server on 127.0.0.1. A test that uses it needs the program `aiosmtpd`.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const readline = require('node:readline');
const { sh } = require('./shell');

/** The Python that has the package is the one that its program names, which need not be first on the PATH. */
function python() {
  const program = execFileSync('sh', ['-c', 'command -v aiosmtpd']).toString().trim();
  return /^#!\s*(.*)/.exec(fs.readFileSync(program, 'utf8'))[1].split(' ');
}

/**
 * The script gets the server's address in `$AT`, and its URL without a login in `ALLOR_WATCH_SMTP`. The file
 * `seen` gets a line for each mail, for the script to wait on.
 * @param settings See mail-server.py.
 */
async function againstSmtp(settings, script, folder) {
  const [program, ...args] = python();
  const server = spawn(program, [...args, path.join(__dirname, 'mail-server.py'), JSON.stringify(settings)]);
  const lines = readline.createInterface(server.stdout);
  const closed = once(server, 'close');
  const [port] = await Promise.race([once(lines, 'line'), closed]);
  const mails = [];
  lines.on('line', (line) => {
    mails.push(JSON.parse(line));
    fs.appendFileSync(path.join(folder, 'seen'), `${line}\n`);
  });
  const result = await sh(script, folder, {
    AT: `127.0.0.1:${port}`,
    ALLOR_WATCH_SMTP: `smtp://127.0.0.1:${port}`,
  });
  server.stdin.end();
  await closed;
  return { ...result, mails };
}

module.exports = { againstSmtp };
