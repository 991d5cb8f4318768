import { spawnSync } from 'node:child_process';

// A loader may wrap the system's error, or hide it and offer a stand-in, as @primno/dpapi does.
const PROBE = `
  import(process.argv[1]).then(
    (loaded) => { if (loaded.isPlatformSupported === false) throw loaded.Dpapi.error; },
  ).catch((error) => {
    const chain = [];
    for (let link = error; link && chain.length < 20; link = link.cause) chain.push(link);
    const { code, message } = chain.find((link) => link.code === 'ERR_DLOPEN_FAILED') ?? error;
    console.log(JSON.stringify({ code, message }));
  })`;

/** Runs a script in Node, or in an Electron acting as Node. */
export function runAsNode(executable, args, cwd) {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_PATH: undefined };
  return spawnSync(executable, args, { cwd, env, encoding: 'utf8', timeout: 120_000 });
}

/** Why the module `name` does not load from `folder`, or undefined if it does. Needs nothing built or installed. */
export function loadFault(name, folder, { executable = process.execPath, platform = process.platform } = {}) {
  const { status, signal, stdout, stderr, error } = runAsNode(executable, ['-e', PROBE, name], folder);
  const fault = (reason) => `The module ${name} could not be loaded: ${reason.trim().replace(/\s*\n\s*/g, ' ')}`;
  if (status !== 0) return fault(error?.message ?? (stderr || `it ended the process with ${signal ?? status}.`));
  if (!stdout.trim()) return undefined;
  const { code, message } = JSON.parse(stdout);
  const lacksRuntime = code === 'ERR_DLOPEN_FAILED' && platform === 'win32';
  const advice = '\nInstall the Microsoft Visual C++ Redistributable, which a new Windows lacks, and try again.';
  return fault(message.split('\nRequire stack')[0]) + (lacksRuntime ? advice : '');
}
