// A customer who changes computers often sends the old one's receipt and the new one's request in one mail.
import { isKeysealError } from '@keyseal/core';
import type { ActivationRequest } from '@keyseal/licensing';
import { formatRequest, parseReceipt, parseRequests } from '@keyseal/licensing/issuing';
import type { Receipt } from '@keyseal/licensing/issuing';
import type { TransferOrder } from './types.js';

/** Nothing unless the text has both. The old computer's own request, which a reply may quote, comes last. */
export function readMoveMail(mail: string | Uint8Array): { receipt: Receipt; request: ActivationRequest } | undefined {
  try {
    const receipt = parseReceipt(mail);
    const requests = parseRequests(mail).filter(({ appName }) => appName === receipt.appName);
    const request =
      requests.find(({ uid, deviceKey }) => uid !== receipt.uid || deviceKey.signing !== receipt.signedBy) ??
      requests[0];
    return request && { receipt, request };
  } catch (error) {
    if (isKeysealError(error)) return undefined;
    throw error;
  }
}

/** The transfer with its receipt and its request, where one text was given for either or both. */
export function withMoveMail(order: TransferOrder): TransferOrder {
  const mail = order.machine ?? order.request ?? order.receipt;
  const move = order.uid === undefined && mail !== undefined ? readMoveMail(mail) : undefined;
  if (!move) return order;
  const isOwn = order.id === undefined || move.receipt.licenseId.startsWith(order.id.trim().toLowerCase());
  return {
    ...order,
    receipt: order.receipt ?? (isOwn ? mail : undefined),
    machine: undefined,
    request: formatRequest(move.request),
  };
}
