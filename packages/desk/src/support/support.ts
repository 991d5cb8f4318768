import { isKeysealError, KeysealError } from '@keyseal/core';
import { decodeText } from '@keyseal/core/text';
import { identifyText, parseUid, uidCheckCode, verifyRevocationList } from '@keyseal/licensing';
import { parseReceipt, parseRequest } from '@keyseal/licensing/issuing';
import { judgeReceipt } from '../issuing/lifecycle.js';
import { chainOf, findRow, requireRow } from '../ledger/records.js';
import { entryOf } from '../ledger/rows.js';
import { latestRows } from '../ledger/search.js';
import type { LedgerEntry } from '../ledger/types.js';
import type { Parts } from '../parts.js';
import { canBeLocked, freshLicenseCure, importFirstCure, trialExtensionCure } from './clock-cure.js';
import { inspectLicense } from './license.js';
import { trustedKeys } from './signature.js';
import type { ClockCure, Inspection, Question } from './types.js';

const LICENSES_SHOWN = 100;
/** What is wrong with the pasted text itself is an answer; any other failure is thrown. */
const ANSWERS =
  /^(not-a-.*|bad-receipt|truncated|malformed|too-large|newer-format|wrong-product|untrusted|altered|unsigned|bad-xml)$/;

export class Support {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  /**
   * What a pasted text holds, whether we issued it, and why a machine refuses it. It needs no password.
   *
   * @example
   * const { findings } = await desk.support.inspect({ text: license, machine: request });
   */
  async inspect(question: Question): Promise<Inspection> {
    await this.parts.store.read(async () => undefined);
    try {
      const found = await this.answer(question);
      const clockCure = await this.clockCure(found, question);
      return clockCure ? { ...found, clockCure, findings: [...found.findings, clockCure.message] } : found;
    } catch (error) {
      const isAnswer = isKeysealError(error) && (ANSWERS.test(error.code) || error.code === 'bad-request');
      if (!isAnswer) throw error;
      return { kind: 'unreadable', code: error.code, findings: [error.message] };
    }
  }

  private async answer(question: Question): Promise<Inspection> {
    const { text } = question;
    const kind = identifyText(text);
    switch (kind) {
      case 'license':
        return inspectLicense(this.parts, question);
      case 'request': {
        const request = parseRequest(text);
        return { kind, request, ...(await this.machine(request.uid)) };
      }
      case 'uid': {
        const uid = parseUid(decodeText(text));
        return { kind, uid, ...(await this.machine(uid)) };
      }
      case 'receipt':
        return this.receipt(text);
      case 'revocation-list':
        return this.revocationList(question);
      default:
        throw new KeysealError(
          'not-a-license',
          'This is not a license, request, receipt or UID. Ask for it again, as a file.',
        );
    }
  }

  private async clockCure(found: Inspection, { product, at = new Date() }: Question): Promise<ClockCure | undefined> {
    const { products, store } = this.parts;
    if (found.kind === 'request' || found.kind === 'uid') {
      if (found.licenses.length > 0) return freshLicenseCure(found.licenses, at);
      if (found.kind === 'request') return trialExtensionCure(await products.find(found.request.appName), at);
      return product === undefined ? undefined : trialExtensionCure(await products.get(product), at);
    }
    if (found.kind !== 'license' || found.signature !== 'ours' || found.machine?.fits === false) return undefined;
    const { id, uid, terms } = found.license;
    if (!found.entry) return canBeLocked(terms, at) ? importFirstCure() : undefined;
    // The customer may quote a license that has been renewed since.
    const chain = await store.read(async ({ db }) => chainOf(db, await requireRow(db, id)));
    return freshLicenseCure(chain.filter((row) => row.uid === uid).map(entryOf), at);
  }

  private async machine(uid: string): Promise<{ checkCode: string; licenses: LedgerEntry[]; findings: string[] }> {
    const rows = await this.parts.store.read((session) => latestRows(session, { search: uid }, LICENSES_SHOWN));
    const licenses = rows.filter((row) => row.uid === uid).map(entryOf);
    const count = licenses.length === 1 ? '1 license' : `${licenses.length || 'no'} licenses`;
    return { checkCode: uidCheckCode(uid), licenses, findings: [`The ledger has ${count} for this UID.`] };
  }

  private async receipt(text: Question['text']): Promise<Inspection> {
    const receipt = parseReceipt(text);
    const row = await this.parts.store.read(({ db }) => findRow(db, receipt.licenseId));
    if (!row)
      return { kind: 'receipt', receipt, findings: ['Its license is not in the ledger. Import that license first.'] };
    const check = judgeReceipt(receipt, row);
    return {
      kind: 'receipt',
      receipt,
      check,
      findings: [check.message, `The ledger has its license as ${row.state}.`],
    };
  }

  private async revocationList(question: Question): Promise<Inspection> {
    const { products } = this.parts;
    const certificates = await trustedKeys(this.parts, question.certificates);
    let failure: unknown = new KeysealError(
      'wrong-product',
      'This is a revocation list. Choose its product to read it.',
    );
    for (const product of question.product ? [await products.get(question.product)] : await products.list()) {
      try {
        const list = verifyRevocationList(question.text, { product, certificates });
        return { kind: 'revocation-list', list, findings: ['One of our keys signed it.'] };
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }
}
