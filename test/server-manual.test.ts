// Follows the server's manual: its commands, the flags of its systemd unit, and its configuration in a real nginx.
import { execFile, spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findProgram } from '../scripts/lib/system-tools.mjs';
import { certificateFolder } from './support/certificates.js';
import { filesOf, ROOT, samplesOf } from './support/doc-samples.js';
import { freePort } from './support/port.js';
import { scratchFolder } from './support/scratch.js';
import { startServe } from './support/serve.js';
import { startSmtp } from './support/smtp.js';
import { describeWith } from './support/tools.js';

const PAGE = 'docs/server.md';
const PASSWORD = 'from the manual';

function startNginx(folder, site) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${folder};`);
  const main = `daemon off; master_process off; pid nginx.pid; events {}`;
  writeFileSync(join(folder, 'nginx.conf'), `${main} http { access_log off; ${temporary.join(' ')} ${site} }`);
  const nginx = spawn(findProgram('nginx'), ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' });
  onTestFinished(() => nginx.kill());
}

describeWith('nginx', 'openssl')("the server's manual", () => {
  test('leads to a first sale behind nginx, where a forged address gets no new rate limit', async () => {
    const [folder, port, smtp, certificates] = [
      scratchFolder(),
      await freePort(),
      await startSmtp(),
      certificateFolder(),
    ];
    onTestFinished(smtp.stop);
    onTestFinished(certificates.remove);
    const tls = certificates.make({ name: 'IP:127.0.0.1' });
    const local = (text) => text.replaceAll('https://licenses.example.com', `https://127.0.0.1:${port}`);
    const files = filesOf(PAGE);
    const home = join(folder, 'home');
    const env = {
      PATH: `${join(ROOT, 'node_modules/.bin')}${delimiter}${process.env.PATH}`,
      ...{ HOME: folder, KEYSEAL_HOME: home, KEYSEAL_PASSWORD: PASSWORD },
      ...{ NODE_EXTRA_CA_CERTS: tls.certificate, CURL_CA_BUNDLE: tls.certificate },
    };
    const follow = (heading) => {
      const script = samplesOf(PAGE, heading).flatMap(({ info, code }) => (info === 'run' ? local(code) : []));
      return promisify(execFile)('bash', ['-euo', 'pipefail', '-c', script.join('\n')], { cwd: folder, env });
    };
    writeFileSync(join(folder, 'studio.json'), local(files['studio.json']));
    writeFileSync(join(folder, 'password'), `${PASSWORD}\n`);
    await follow('Add the product and a key');

    const flags = /^ExecStart=\S+ serve --port 8080 (.*)/m.exec(files['keyseal.service'])[1].replace('%d', folder);
    const server = await startServe({ home, args: [...flags.split(' '), '--rate-limit', '3'], env: smtp.env });
    onTestFinished(() => server.stop());
    const site = files['keyseal.conf']
      .replace('listen 443', `listen 127.0.0.1:${port}`)
      .replace(/\S+fullchain.pem/, tls.certificate)
      .replace(/\S+privkey.pem/, tls.key)
      .replace('http://127.0.0.1:8080', server.url);
    startNginx(folder, site);
    const statusOf = (path, options) =>
      new Promise((resolve, reject) => {
        const request = get({ host: '127.0.0.1', port, path, ca: tls.pem, ...options });
        request.on('response', (response) => resolve(response.resume().statusCode)).on('error', reject);
      });
    await vi.waitFor(() => statusOf('/healthz'), 20_000);

    const { stdout } = await follow('Make a first sale');
    expect(stdout).toContain('{"status":"ok"}');
    const [mail] = await smtp.received();
    expect(mail.text).toContain(/"productKey":"(.*?)"/.exec(stdout)[1]);
    expect(server.log()).toMatch(/"route":"\/v1\/activations","status":200/);
    expect(server.log()).not.toContain(readFileSync(join(folder, 'key.txt'), 'utf8').trim());

    const statuses = [];
    for (const [index, localAddress] of [...Array(4).fill('127.0.0.2'), '127.0.0.3'].entries()) {
      statuses.push(
        await statusOf('/openapi.json', { localAddress, headers: { 'x-forwarded-for': `192.0.2.${index}` } }),
      );
    }
    expect(statuses).toEqual([200, 200, 200, 429, 200]);
  });
});
