import nodeWmi from 'node-wmi';
import { diagnoseHardware } from '../../src/hardware/probe.js';
import { thisWindows } from '../../src/hardware/windows/system.js';
import { wmicRoute } from '../../src/hardware/windows/wmic.js';

async function main(planted) {
  if (!planted) return { diagnosis: await diagnoseHardware() };
  const unguarded = await new Promise((resolve) => nodeWmi.Query({ class: 'Win32_BaseBoard' }, resolve));
  Object.assign(process.env, { SystemRoot: planted, windir: planted, PATH: planted });
  const [guarded] = wmicRoute.ask(await thisWindows(), [
    { className: 'Win32_BaseBoard', properties: ['SerialNumber'] },
  ]);
  return {
    unguarded: unguarded.message,
    guarded: await guarded.catch((error) => error.message),
    diagnosis: await diagnoseHardware(),
  };
}

void main(process.argv[2]).then((result) => console.log(JSON.stringify(result)));
