import { createVerifier } from '@keyseal/licensing';
import { defineCommand } from '../framework/command.js';
import { readLicenseText, reportResult, VERIFIER_OPTIONS, verifierOptions } from '../verifying.js';

export const verifyCommand = defineCommand({
  name: 'verify',
  summary: 'Check a license, keeping no state',
  operands: ['FILE'],
  options: VERIFIER_OPTIONS,
  async run(options, [file]) {
    const settings = verifierOptions(options);
    return reportResult(await createVerifier(settings).verify(readLicenseText(file)), settings.product, options.json);
  },
});
