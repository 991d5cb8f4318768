import type { ReceiptCheck } from '@keyseal/desk';
import { channel } from '@keyseal/electron/shell';
import * as v from 'valibot';
import { flag, line, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';

/** What a mail with a receipt and a request asks for. */
export interface Move extends ReceiptCheck {
  /** The new computer's UID. */
  to: string;
}

export const computerChannels = defineChannels(({ desk: { issuing }, outbox }) => ({
  recognise: channel(v.strictObject({ product: line, machine: pasted }), (given) => issuing.recognise(given)),
  repair: channel(v.strictObject({ id: line, machine: pasted, force: flag }), async (given) =>
    outbox.add(await issuing.repair(given)),
  ),
  readMove: channel(pasted, (mail): Promise<Move | undefined> => issuing.readMove(mail)),
}));
