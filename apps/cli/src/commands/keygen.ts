import { fileError } from '@keyseal/core/files';
import { createKeyPair, KEY_FILE_NAMES, writeKeyPair } from '@keyseal/licensing/issuing';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ALGORITHM_OPTION, algorithmNamed } from '../algorithm.js';
import { defineCommand } from '../framework/command.js';
import { note, printPairs } from '../framework/io.js';
import { readPassword } from '../framework/password.js';
import { guardKeyFolder } from '../project/key-folder.js';

export const keygenCommand = defineCommand({
  name: 'keygen',
  summary: 'Create a signing key and its certificate',
  details:
    `Writes ${KEY_FILE_NAMES.pfx} and ${KEY_FILE_NAMES.certificate}, and never overwrites them.\n` +
    'The password comes from KEYSEAL_PASSWORD or a prompt.',
  options: {
    name: { value: 'NAME', required: true, help: 'Your company or product, for the certificate' },
    out: { value: 'DIR', required: true, help: "The folder for the two files, outside your app's" },
    algorithm: ALGORITHM_OPTION,
    legacy: { help: 'Use the older PFX encryption that old .NET and Mono open' },
  },
  async run({ name, out, legacy, algorithm: typed }) {
    const algorithm = algorithmNamed(typed);
    // Said before the prompt, so that nobody types a password twice for nothing.
    const taken = Object.values(KEY_FILE_NAMES).find((file) => existsSync(join(out, file)));
    if (taken) throw fileError('write', join(out, taken), { code: 'EEXIST' });

    const password = await readPassword({ prompt: 'A password for the new key', confirm: true });
    const pair = await createKeyPair({ name, password, algorithm, legacy });
    await guardKeyFolder(out);
    const paths = await writeKeyPair(out, pair);
    printPairs([
      ['Private key', paths.pfx],
      ['Certificate', paths.certificate],
      ['Thumbprint', pair.key.thumbprint],
    ]);
    if (algorithm !== 'rsa') note('QLicense apps cannot read licenses signed with an ECDSA key.');
    if (legacy && /\P{ASCII}/u.test(password)) note('Mono cannot open a PFX whose password is not plain ASCII.');
    if (password === '') note('The password is empty: anyone who gets the file can issue licenses.');
    note(
      `Back up ${KEY_FILE_NAMES.pfx} and its password now: without them you cannot issue licenses for shipped apps.`,
    );
    note(`Keep it secret. Only ${KEY_FILE_NAMES.certificate} goes into your app.`);
  },
});
