import { isKeysealError } from '@keyseal/core';
import type { ReceiptCheck } from '@keyseal/desk';
import { channel } from '@keyseal/electron/shell';
import { parseRequest } from '@keyseal/licensing/issuing';
import * as v from 'valibot';
import { flag, line, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';

/** What a mail with a receipt and a request asks for. */
export interface Move extends ReceiptCheck {
  /** The new computer's UID. */
  to: string;
}

const NOT_A_MOVE = /^(not-a-(request|receipt)|bad-(request|receipt)|newer-format|too-large|unknown-license)$/;

export const computerChannels = defineChannels(({ desk: { issuing }, outbox }) => ({
  recognise: channel(v.strictObject({ product: line, machine: pasted }), (given) => issuing.recognise(given)),
  repair: channel(v.strictObject({ id: line, machine: pasted, force: flag }), async (given) =>
    outbox.add(await issuing.repair(given)),
  ),
  readMove: channel(pasted, async (mail): Promise<Move | undefined> => {
    try {
      const { uid } = parseRequest(mail);
      return { ...(await issuing.checkReceipt(mail)), to: uid };
    } catch (error) {
      if (isKeysealError(error) && NOT_A_MOVE.test(error.code)) return undefined;
      throw error;
    }
  }),
}));
