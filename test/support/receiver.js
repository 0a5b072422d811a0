// HTTP servers on 127.0.0.1 for allor-watch to send to, and a way to run a script against one.
const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const https = require('node:https');
const path = require('node:path');
const { sh } = require('./shell');

/** Makes a self-signed certificate for 127.0.0.1. A test that calls it needs the program `openssl`. */
function certificateIn(folder) {
  const [certFile, keyFile] = ['cert.pem', 'key.pem'].map((name) => path.join(folder, name));
  const options =
    '-x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', ['req', ...options.split(' '), '-out', certFile, '-keyout', keyFile], {
    stdio: 'ignore',
  });
  return { certFile, keyFile };
}

/**
 * `answer(request, index)` gives `{ status, body, headers }`, or a promise of that. By default it is 200.
 * With a certificate the server speaks HTTPS.
 */
async function receiver(answer = () => {}, certificate = undefined) {
  const requests = [];
  const tls = certificate && {
    cert: fs.readFileSync(certificate.certFile),
    key: fs.readFileSync(certificate.keyFile),
  };
  const server = (tls ? https : http).createServer(tls ?? {}, async (incoming, response) => {
    const chunks = await incoming.toArray().catch(() => undefined);
    if (!chunks) return;
    const request = {
      at: performance.now(),
      url: new URL(incoming.url, 'http://127.0.0.1'),
      headers: incoming.headers,
      body: Buffer.concat(chunks).toString(),
      get json() {
        return JSON.parse(this.body);
      },
    };
    const { status = 200, body = 'ok', headers } = (await answer(request, requests.push(request) - 1)) ?? {};
    request.status = status;
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const close = () => server.close().closeAllConnections();
  const url = `${tls ? 'https' : 'http'}://127.0.0.1:${port}/hook/PATHSECRET?token=QUERYSECRET`;
  return { server, port, url, requests, close };
}

/** No proxy of the machine's comes between a test and its server. */
const DIRECT = Object.fromEntries(
  ['http_proxy', 'https_proxy', 'no_proxy'].flatMap((name) => [[name], [name.toUpperCase()]]),
);

/** Runs a script with `$URL`. The file `seen` gets a line for each request, for the script to wait on. */
async function against(answer, script, folder, env = {}) {
  const { url, requests, close } = await receiver((request, index) => {
    fs.appendFileSync(path.join(folder, 'seen'), `${request.body.slice(0, 500).replaceAll('\n', ' ')}\n`);
    return answer?.(request, index);
  });
  try {
    return { ...(await sh(script, folder, { ...DIRECT, URL: url, ...env })), requests };
  } finally {
    close();
  }
}

/** A port on which nothing listens. */
async function freePort() {
  const { port, close } = await receiver();
  close();
  return port;
}

const accepted = (requests) => requests.filter(({ status }) => status === 200);
const textsOf = (requests) => accepted(requests).flatMap(({ json }) => json.records.map(({ text }) => text));
const numbers = (count, first = 1) => Array.from({ length: count }, (_, index) => String(first + index));

module.exports = { receiver, certificateIn, against, freePort, DIRECT, accepted, textsOf, numbers };
