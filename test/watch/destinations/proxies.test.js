const assert = require('node:assert/strict');
const fs = require('node:fs');
const { certificateIn, DIRECT, freePort, receiver, textsOf } = require('../../support/receiver');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { proxyFor } = require('../../support/watch-internals');

const test = suite('proxies');

/** Squid's default rule on CONNECT, with the test's TLS port in place of 443. It needs no DNS for an address. */
const squidConfig = (port, tlsPort) => `http_port 127.0.0.1:${port}
acl SSL_ports port ${tlsPort}
acl here dst 127.0.0.1
http_access deny CONNECT !SSL_ports
http_access allow localhost here
http_access deny all
dns_nameservers 127.0.0.1
pinger_enable off
visible_hostname test
cache deny all
access_log none
cache_log /dev/null
pid_filename none
shutdown_lifetime 0 seconds
`;

test(
  'a real Squid forwards HTTP and tunnels HTTPS, unless no_proxy covers the host',
  ['squid', 'openssl'],
  async (folder) => {
    const certificate = certificateIn(folder);
    const [plain, secure, forbidden] = [
      await receiver(),
      await receiver(undefined, certificate),
      await receiver(undefined, certificate),
    ];
    const port = await freePort();
    fs.writeFileSync(`${folder}/squid.conf`, squidConfig(port, secure.port));
    const script = `squid -N -n allor${port} -f squid.conf >log 2>&1 & squid=$!
    trap 'kill $squid; wait $squid' EXIT; await ': <>/dev/tcp/127.0.0.1/${port}'
    export http_proxy=127.0.0.1:${port} HTTPS_PROXY=http://127.0.0.1:${port} NODE_EXTRA_CA_CERTS=${certificate.certFile}
    echo 1 | allor-watch -q --to 'webhook:${plain.url}' --to 'webhook:${secure.url}'
    echo 2 | no_proxy=example.org,127.0.0.0/8 allor-watch -q --to 'webhook:${plain.url}'
    echo 3 | allor-watch -q --to 'webhook:${forbidden.url}' 2>e & await test -s e; kill -9 $!; cat e`;
    const { stdout } = await sh(script, folder, DIRECT);
    for (const server of [plain, secure, forbidden]) server.close();
    assert.deepEqual(
      [plain, secure, forbidden].map(({ requests }) => textsOf(requests)),
      [['1', '2'], ['1'], []],
    );
    assert.deepEqual(
      plain.requests.map(({ headers }) => /squid/.test(headers.via)),
      [true, false],
    );
    assert.match(stdout, /the proxy opened no tunnel: HTTP 403; trying again\n$/);
  },
);

test('a proxy that closes on CONNECT is called again only after the backoff, with its login', async (folder) => {
  const proxy = await receiver();
  const calls = [];
  proxy.server.on('connect', ({ url, headers }, client) => {
    if (calls.push({ at: performance.now(), url, headers }) === 2) fs.writeFileSync(`${folder}/twice`, '');
    client.destroy();
  });
  const script = `echo 1 | allor-watch -q --to webhook:https://127.0.0.1:${proxy.port} & await test -e twice; kill -9 $!`;
  await sh(script, folder, { ...DIRECT, HTTPS_PROXY: `a:b%40@127.0.0.1:${proxy.port}` });
  proxy.close();
  assert.ok(calls[1].at - calls[0].at >= 495);
  assert.deepEqual(
    [calls[0].url, calls[0].headers['proxy-authorization']],
    [`127.0.0.1:${proxy.port}`, `Basic ${btoa('a:b@')}`],
  );
});

test('the variables are read as curl reads them', () => {
  for (const [url, env, wanted] of [
    ['http://h', { http_proxy: 'p:3128' }, 'http://p:3128/'],
    ['http://h', { http_proxy: 'p' }, 'http://p:1080/'],
    ['http://h', { http_proxy: 'p:80' }, 'http://p/'],
    ['http://h', { http_proxy: 'https://p', HTTP_PROXY: 'q' }, 'https://p/'],
    ['http://h', { https_proxy: 'socks5://p' }, undefined],
    ['http://h', { http_proxy: '' }, undefined],
    ['https://h', { HTTPS_PROXY: 'http://p', http_proxy: 'q' }, 'http://p/'],
    ['https://h', { http_proxy: 'http://p' }, 'http://p/'],
  ]) {
    assert.equal(proxyFor(new URL(url), env)?.href, wanted, JSON.stringify(env));
  }
  assert.throws(
    () => proxyFor(new URL('http://h'), { HTTP_PROXY: 'socks5://a:SECRET@p' }),
    /^(?!.*SECRET).*HTTP_PROXY: it is no proxy/,
  );
});

test('no_proxy covers subdomains, ports and ranges', () => {
  for (const [list, covered, others] of [
    [
      'example.org',
      ['example.org', 'a.b.example.org', 'example.org.:81'],
      ['badexample.org', 'example.org.uk'],
    ],
    ['x, .Example.org', ['example.org', 'a.example.org'], ['org']],
    ['*.example.org:81', ['a.example.org:81'], ['a.example.org']],
    ['example.org:80', ['example.org'], ['example.org:81']],
    ['10.0.0.0/8 192.0.2.7', ['10.9.8.7:81', '192.0.2.7'], ['11.0.0.1', '192.0.2.8', '10.example.org']],
    ['2.7,10.0.0.0/33,10.0.0.0/,', [], ['192.0.2.7', '10.0.0.1', 'h']],
    [
      '::1,2001:db8::/32,[fe80::1]:81',
      ['[::1]', '[2001:db8::5]:81', '[fe80::1]:81'],
      ['[fe80::1]', '10.0.0.1'],
    ],
    ['*', ['h', '10.0.0.1'], []],
  ]) {
    const isDirect = (host) => !proxyFor(new URL(`http://${host}`), { http_proxy: 'p', NO_PROXY: list });
    assert.deepEqual([...covered, ...others].filter(isDirect), covered, list);
  }
});

test.run();
