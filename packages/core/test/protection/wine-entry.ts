import { readProtectedFile, writeProtectedFile } from '../../src/protection/file.js';
import { ownerOnly, systemProtector } from '../../src/protection/system.js';

async function main(path, secret) {
  const protector = await systemProtector();
  if (secret) await writeProtectedFile(path, Buffer.from(secret), protector);
  const opened = await readProtectedFile(path, ownerOnly).then((bytes) => Buffer.from(bytes).toString());
  const foreign = await protector.unprotect(Buffer.from('not from DPAPI')).catch(({ code }) => code);
  return { protector: protector.name, opened, foreign };
}

void main(...process.argv.slice(2))
  .catch(({ code }) => ({ code }))
  .then((result) => console.log(JSON.stringify(result)));
