const assert = require('node:assert/strict');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { suite } = require('../../support/suite');
const { logAt, nextSecond, serving, ZONE } = require('./written');

const test = suite('logs that nginx wrote');

const configIn = (folder) => `
daemon off;
master_process off;
pid nginx.pid;
error_log error.log info;
events {}
http {
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`).join(' ')}
  log_format hosted '$host:80 $remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent '
                    '"$http_referer" "$http_user_agent" $request_time';
  log_format json escape=json '{"time_iso8601":"$time_iso8601","request":"$request","status":$status}';
  access_log access.log combined;
  access_log hosted.log hosted;
  access_log json.log json;
  server {
    listen unix:${folder}/socket;
    root ${folder};
    location /ok { return 200 fine; }
    location /down { proxy_pass http://unix:${folder}/absent; }
  }
}`;

test('its access and error logs are read by time, field and level', ['nginx'], async (folder) => {
  const socketPath = path.join(folder, 'socket');
  const ask = (url, options) =>
    new Promise((resolve, reject) => {
      const request = http.request({ socketPath, path: url, agent: false, ...options });
      request
        .on('response', (response) => response.resume().on('end', resolve))
        .on('error', reject)
        .end();
    });
  const [access, hosted, json, error] = ['access', 'hosted', 'json', 'error'].map((name) =>
    logAt(folder, `${name}.log`),
  );
  fs.writeFileSync(path.join(folder, 'nginx.conf'), configIn(folder));
  const command = ['nginx', '-p', folder, '-e', 'error.log', '-c', 'nginx.conf'];
  const moment = await serving(command, { folder }, async ({ until }) => {
    await until(() => fs.existsSync(path.join(folder, 'nginx.pid')));
    await ask('/ok/mark-1?code=500', { auth: 'ann:secret', headers: { 'user-agent': 'probe "1" 503' } });
    await ask('/missing/mark-2', { headers: { referer: 'https://shop.example/' } });
    await until(() => json.text().includes('mark-2'));
    const second = await nextSecond();
    await ask('/down/mark-3', { method: 'POST' });
    await ask('/ok/mark-4');
    await until(() => json.text().includes('mark-4'));
    return second;
  });

  for (const log of [access, hosted]) {
    for (const [where, wanted] of [
      ['status>=500', '3'],
      ['level>=warn', '2 3'],
      ['method=POST', '3'],
      ['path=/ok/mark-1?code=500', '1'],
      ['user=ann', '1'],
      ['referer', '2'],
      ['agent~^probe', '1'],
      ['bytes=4', '1 4'],
    ]) {
      assert.equal(await log.marks({ where }), wanted, where);
    }
  }
  assert.equal(await json.marks({ where: 'status>=500' }), '3');
  assert.equal(await error.marks({ where: 'level=error' }), '2');
  assert.equal(await error.marks({ where: 'level>=error' }), '2 3');
  for (const log of [access, hosted, json]) await log.checkDivision(moment, ['1 2', '3 4'], 'Asia/Tokyo');
  await error.checkDivision(moment, ['2', '3'], ZONE);
});

test.run();
