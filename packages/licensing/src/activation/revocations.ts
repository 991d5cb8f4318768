import { instantOf, KeysealError } from '@keyseal/core';
import { readRevocationList } from '../revocation/read.js';
import type { RevocationList } from '../revocation/read.js';
import type { Trust } from '../signature/check.js';
import { digestOf, tryRemove } from './folders.js';
import type { StateFolders } from './folders.js';
import { filesIn, fillSlots, slotsOf } from './version-1.js';

const KIND = 'revocations-';

/** Keeps the newest list that this machine has seen, so that an older app, import or process cannot undo it. */
export class Revocations {
  private readonly appName: string;
  private readonly shipped: RevocationList | undefined;
  private readonly parsed = new Map<string, RevocationList | undefined>();

  constructor(
    private readonly folders: StateFolders,
    private readonly trust: Trust,
    shipped?: string | Uint8Array,
  ) {
    this.appName = folders.product.appName;
    this.shipped = shipped ? readRevocationList(shipped, this.appName, trust) : undefined;
  }

  async newest(): Promise<RevocationList | undefined> {
    const own = this.folders.filesOf(KIND);
    const slots = slotsOf(this.folders, 'revocations', own);
    const stored = [...own, ...filesIn(slots)].map(({ content }) => this.parse(content.toString()));
    const [newest] = [...stored, this.shipped].filter((list) => list !== undefined).sort(newestFirst);
    if (newest && (await this.folders.mend(this.nameOf(newest), newest.text, own))) {
      // One that this version cannot read may be a newer list, for a version that can.
      await tryRemove(own.filter(({ name }, index) => stored[index] && name !== this.nameOf(newest)));
      await fillSlots(slots, newest.text);
    }
    return newest;
  }

  async import(input: string | Uint8Array): Promise<RevocationList> {
    const list = readRevocationList(input, this.appName, this.trust);
    const known = await this.newest();
    if (known && newestFirst(known, list) <= 0) {
      if (known.number === list.number && String(known.ids) === String(list.ids)) return known;
      const newer = known.number === list.number ? 'a later list of that number' : `the newer list ${known.number}`;
      throw new KeysealError('older-list', `This is list ${list.number}, and the app already has ${newer}.`);
    }
    await this.folders.add(this.nameOf(list), list.text);
    await this.newest();
    return list;
  }

  private nameOf({ text }: RevocationList): string {
    return `${this.folders.tag}-${KIND}${digestOf(text)}.txt`;
  }

  /** A damaged list, or one whose key is no longer trusted, counts as none. */
  private parse(text: string): RevocationList | undefined {
    if (!this.parsed.has(text)) {
      try {
        this.parsed.set(text, readRevocationList(text, this.appName, this.trust));
      } catch {
        this.parsed.set(text, undefined);
      }
    }
    return this.parsed.get(text);
  }
}

/** A ledger that was restored from a backup gives a number out twice; the later list counts then. */
function newestFirst(left: RevocationList, right: RevocationList): number {
  return (
    right.number - left.number ||
    instantOf(right.issuedAt) - instantOf(left.issuedAt) ||
    right.ids.length - left.ids.length ||
    Buffer.compare(Buffer.from(left.text), Buffer.from(right.text))
  );
}
