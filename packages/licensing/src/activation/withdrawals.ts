import { readStatement, WITHDRAWAL } from '../online/statements.js';
import type { Trust } from '../signature/check.js';
import type { Finding } from '../verify/result.js';
import { digestOf, tryRemove } from './folders.js';
import type { StateFolders } from './folders.js';

const KIND = 'withdrawal-1-';

/** The vendor's signed word that some licenses no longer count. */
export interface Withdrawal {
  ids: string[];
  reason: string;
  /** If set, they only give way to this license, and only while it applies here. */
  successor?: string;
  text: string;
}

/** Each withdrawal is a file that never changes, and its signature is checked again at each start. */
export class Withdrawals {
  private readonly parsed = new Map<string, Withdrawal | undefined>();

  constructor(
    private readonly folders: StateFolders,
    private readonly trust: Trust,
  ) {}

  /** Also mends the copies. */
  async read(): Promise<Withdrawal[]> {
    const files = this.folders.filesOf(KIND);
    const all = [...new Set(files.flatMap(({ content }) => this.parse(content.toString()) ?? []))];
    for (const withdrawal of all) await this.folders.mend(this.nameOf(withdrawal), withdrawal.text, files);
    return all;
  }

  /** Undefined unless a trusted key signed it for this product. */
  verify(text: string): Withdrawal | undefined {
    const read = readStatement(WITHDRAWAL, text, this.folders.product.appName, this.trust);
    return read && { ids: read.Licenses.split(' '), reason: read.Reason, successor: read.Successor || undefined, text };
  }

  add(withdrawal: Withdrawal): Promise<void> {
    return this.folders.add(this.nameOf(withdrawal), withdrawal.text);
  }

  remove(spent: readonly Withdrawal[]): Promise<void> {
    const names = spent.map((withdrawal) => this.nameOf(withdrawal));
    return tryRemove(this.folders.filesOf(KIND).filter(({ name }) => names.includes(name)));
  }

  private parse(text: string): Withdrawal | undefined {
    if (!this.parsed.has(text)) this.parsed.set(text, this.verify(text));
    return this.parsed.get(text);
  }

  private nameOf({ text }: Withdrawal): string {
    return `${this.folders.tag}-${KIND}${digestOf(text)}.txt`;
  }
}

/** Why a license was withdrawn for good, if it was. */
export function refuseWithdrawn(withdrawals: readonly Withdrawal[], licenseId: string): Finding | undefined {
  const reasons = withdrawals
    .filter(({ ids, successor }) => !successor && ids.includes(licenseId))
    .map((one) => one.reason);
  if (reasons.length === 0) return undefined;
  return { id: reasons.includes('refunded') ? 'refunded' : reasons.includes('released') ? 'seat-released' : 'revoked' };
}
