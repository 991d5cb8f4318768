// Which receipts the server has yet to get. A deactivation is due until a file says that it is settled.
import { digestOf } from '../activation/folders.js';
import type { StateFolders } from '../activation/folders.js';
import type { MachineState } from '../activation/machine-state.js';
import { SealedJson } from '../activation/sealed.js';
import type { FieldDefinitions } from '../fields/types.js';
import type { SeatRelease } from './types.js';

const VERSION = 1;
const KIND = `receipt-${VERSION}-`;

interface Settlement {
  /** The receipt's digest. */
  of: string;
  outcome: 'freed' | 'refused';
}

export interface ReceiptState {
  receipt: string;
  release: SeatRelease;
  /** The server refused it. That may have been the wrong server, so a refresh by hand sends it again. */
  wasRefused?: boolean;
}

/** Oldest first. */
export async function receiptStates<Fields extends FieldDefinitions>(
  state: MachineState<Fields>,
): Promise<ReceiptState[]> {
  const { licenses, assessment } = await state.snapshot();
  const settlements = state.folders.filesOf(KIND).flatMap(({ content }) => sealed(state.folders).decode(content) ?? []);
  // The computer may have its seat again, by a pasted license. An old receipt must not free that.
  let isSeatedAgain = false;
  for (const license of licenses)
    isSeatedAgain ||= !license.terms.trial && (await assessment.isOfThisMachine(license, { ifUnread: true }));

  return assessment.history.deactivations.map(({ receipt, seat }): ReceiptState => {
    const outcomes = settlements.filter(({ of }) => of === digestOf(receipt)).map(({ outcome }) => outcome);
    if (outcomes.includes('freed')) return { receipt, release: 'freed' };
    // A volume license and a trial extension hold no seat.
    if (isSeatedAgain || seat?.before === undefined) return { receipt, release: 'manual' };
    return outcomes.length > 0 ? { receipt, release: 'manual', wasRefused: true } : { receipt, release: 'pending' };
  });
}

/** Best effort: a receipt that is sent twice does no harm. */
export async function settle(folders: StateFolders, receipt: string, outcome: Settlement['outcome']): Promise<void> {
  const content = sealed(folders).encode({ of: digestOf(receipt), outcome });
  await folders.mend(`${folders.tag}-${KIND}${digestOf(content)}.json`, content, []);
}

function sealed({ product }: StateFolders): SealedJson<Settlement> {
  return new SealedJson('receipt', VERSION, product.appName);
}
