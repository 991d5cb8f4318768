// From the start of node.exe under Wine to the verdict on a stored single license, beside a node.exe that does nothing.
import { cpSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createWindowsPc } from '../test/support/wine-pc.js';
import { median, report } from './measure.js';

const RUNS = 21;
const BAR = 1.5;
const STORED = ['--product', 'product.json', '--cert', 'vendor.pem', '--data-dir', 'command'];

async function measure(pc) {
  const filter = (path) => !path.endsWith('libraries');
  for (const part of ['bin', 'dist'])
    cpSync(resolve('apps/cli', part), join(pc.folder, part), { recursive: true, filter });
  writeFileSync(join(pc.folder, 'bare.cjs'), "require('node:fs').writeSync(1, JSON.stringify({ at: Date.now() }));");
  await pc.activate('data');
  await pc.node('bin/keyseal.cjs', 'activate', 'license.lic', ...STORED);

  async function toVerdict(settings) {
    const start = Date.now();
    const [{ reason, programs, at }] = await pc.app('check', 'data', settings);
    if (reason !== 'ok') throw new Error(`The verdict was ${reason}.`);
    if (programs > 0 && settings?.rememberHardware !== false) throw new Error(`${programs} programs were started.`);
    return at - start;
  }
  // A command's verdict is its exit code, so it and its baseline are timed to their end.
  async function toEnd(...args) {
    const start = Date.now();
    const { status, stdout, stderr } = await pc.node(...args);
    if (status !== 0) throw new Error(`${args[0]} ended with ${status}: ${stdout}${stderr}`);
    return { start, end: Date.now(), stdout };
  }

  async function compare(state) {
    const [bare, app, bareWhole, command] = [[], [], [], []];
    for (let run = 0; run < RUNS; run += 1) {
      const nothing = await toEnd('bare.cjs');
      bare.push(JSON.parse(nothing.stdout).at - nothing.start);
      bareWhole.push(nothing.end - nothing.start);
      app.push(await toVerdict());
      const status = await toEnd('bin/keyseal.cjs', 'status', ...STORED);
      command.push(status.end - status.start);
    }
    report(`${state}: bare node.exe, to its first line`, `${median(bare)} ms`);
    reportRatio(`${state}: an app, to its verdict`, app, bare);
    report(`${state}: bare node.exe, to its end`, `${median(bareWhole)} ms`);
    reportRatio(`${state}: keyseal status, to its end`, command, bareWhole);
  }

  await compare('WMI well');
  const probing = [];
  for (let run = 0; run < 5; run += 1) probing.push(await toVerdict({ rememberHardware: false }));
  report('WMI well: an app with rememberHardware: false', `${median(probing)} ms`);
  await pc.hangWmi();
  await compare('WMI hung');
  const start = Date.now();
  const [{ reason, at }] = await pc.app('check', 'data', { rememberHardware: false });
  if (reason !== 'hardware-unreadable') throw new Error(`WMI did not hang: the verdict was ${reason}.`);
  report('WMI hung: rememberHardware: false, to no verdict', `${at - start} ms`);
}

function reportRatio(name, samples, baseline) {
  const ratio = median(samples) / median(baseline);
  report(`${name} (${ratio.toFixed(2)}x)`, `${median(samples)} ms`, `${BAR}x`, ratio <= BAR);
}

void createWindowsPc().then((pc) => measure(pc).finally(() => pc.remove()));
