import { probeHardware } from '../../src/hardware/probe.js';

if (process.getuid?.() === 0) {
  process.setgroups([]);
  process.setgid(65534);
  process.setuid(65534);
}
void probeHardware().then((hardware) => console.log(JSON.stringify(hardware)));
