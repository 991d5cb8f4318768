import { diagnosisOf, hardwareFrom } from '../../src/hardware/probe.js';
import { runTool } from '../../src/hardware/tool.js';

/** What `probeHardware` makes of a system's findings. */
export async function hardwareOf(probing) {
  const findings = await probing;
  return hardwareFrom(diagnosisOf((reading) => findings[reading]));
}

// Each stand-in is a real process, run by the real runner in place of the program that was asked for.
const shell = (script, timeoutMs = 60_000, env = {}) => {
  return (call) => runTool({ ...call, path: '/bin/sh', args: ['-c', script], cwd: '/', env, timeoutMs });
};

export function prints(output, andThen = 'exit 0') {
  const octal = [...Buffer.from(output)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return shell(`printf '${octal}'; ${andThen}`);
}

export const missing = (call) => runTool({ ...call, path: '/nonexistent/tool', cwd: '/' });
export const hangs = shell('exec /bin/sleep 60', 100);
export const floods = shell('exec /usr/bin/head -c 9000000 /dev/zero');
export const crashes = shell('kill -KILL $$');
