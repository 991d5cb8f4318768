import type { ClockCure, Inspection, LedgerEntry, LicenseInspection } from '@keyseal/desk';
import { channel } from '@keyseal/electron/shell';
import { parseHardwareFile } from '@keyseal/licensing';
import type { License, ProductDefinition } from '@keyseal/licensing';
import * as v from 'valibot';
import { maybeLine, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';

const question = v.strictObject({
  text: pasted,
  product: maybeLine,
  machine: v.optional(pasted),
  appVersion: maybeLine,
  buildDate: maybeLine,
});

export type ShownInspection =
  | Exclude<Inspection, { kind: 'license' }>
  | (Pick<LicenseInspection, 'kind' | 'signature' | 'valid'> & {
      findings: string[];
      clockCure?: ClockCure;
      product: ProductDefinition;
      license: Omit<License, 'secrets'>;
      entry?: LedgerEntry;
      /** The given machine could not be judged. */
      undecided: boolean;
    });

export const supportChannels = defineChannels(({ desk }) => ({
  inspect: channel(question, async ({ machine, ...rest }): Promise<ShownInspection> => {
    const readings = machine?.trimStart().startsWith('{') ? parseHardwareFile(machine) : undefined;
    const found = await desk.support.inspect({ ...rest, machine: readings ?? machine });
    if (found.kind !== 'license') return found;
    const { kind, findings, clockCure, signature, valid, entry, fields } = found;
    const { secrets, ...license } = found.license;
    const product = { appName: found.product ?? '', licenseClass: license.licenseClass, fields };
    const undecided = found.machine !== undefined && found.machine.fits === undefined;
    return { kind, findings, clockCure, signature, valid, entry, product, license, undecided };
  }),
}));
