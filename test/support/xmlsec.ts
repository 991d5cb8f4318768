import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** xmlsec1 refuses .NET's utf-16 declaration over UTF-8 bytes. The declaration is not signed, so it can go. */
function withoutDeclaration(xml) {
  return xml.replace(/^\uFEFF?<\?xml[^>]*\?>/, '');
}

function run(folder, args, key, xml) {
  const pem = key.export({ type: key.type === 'public' ? 'spki' : 'pkcs8', format: 'pem' });
  writeFileSync(join(folder, 'key.pem'), pem);
  writeFileSync(join(folder, 'document.xml'), withoutDeclaration(xml));
  return spawnSync('xmlsec1', [...args, 'key.pem', 'document.xml'], { cwd: folder, encoding: 'utf8' });
}

export function xmlsecAccepts(folder, publicKey, xml) {
  // Only the given key counts, and only references into the document itself.
  const args = ['--verify', '--enabled-key-data', 'key-name', '--enabled-reference-uris', 'empty', '--pubkey-pem'];
  return run(folder, args, publicKey, xml).status === 0;
}

/** Fills in the Signature template of a document. */
export function signWithXmlsec(folder, privateKey, template) {
  const { status, stdout, stderr } = run(folder, ['--sign', '--privkey-pem'], privateKey, template);
  if (status !== 0) throw new Error(stderr);
  return stdout;
}
