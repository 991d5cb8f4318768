import { defineCommand } from '../../framework/command.js';
import { deliver, OUTPUT_OPTIONS, SIGNING_OPTIONS, signingFrom } from './license-options.js';
import { withMailingDesk } from './mailing.js';

export const reissueCommand = defineCommand({
  name: 'reissue',
  summary: 'Replace a license with a fresh one that has the same terms',
  details: 'It unlocks an app that says that the date is in the past although it is right.',
  operands: ['ID'],
  options: { ...SIGNING_OPTIONS, ...OUTPUT_OPTIONS },
  run: (options, [id]) =>
    withMailingDesk(options, async (desk) => {
      const { entry } = await desk.ledger.show(id);
      const signing = signingFrom(options, await desk.products.get(entry.product));
      const unsealedSecrets = options['unsealed-secrets'] || undefined;
      return deliver(
        desk,
        await desk.issuing.upgrade({ id: entry.id, unsealedSecrets, secrets: 'same' }, signing),
        options,
        signing,
      );
    }),
});
