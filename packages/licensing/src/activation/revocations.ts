import { KeysealError } from '@keyseal/core';
import { readRevocationList } from '../revocation/read.js';
import type { RevocationList } from '../revocation/read.js';
import type { Trust } from '../signature/check.js';
import { Copies } from './copies.js';

/** Keeps the highest-numbered list that this machine has seen, so that an older app or import cannot undo it. */
export class Revocations {
  private readonly copies: Copies;
  private readonly shipped: RevocationList | undefined;
  private readonly parsed = new Map<string, RevocationList | undefined>();

  constructor(
    folders: readonly string[],
    private readonly appName: string,
    private readonly trust: Trust,
    shipped?: string | Uint8Array,
  ) {
    this.copies = new Copies(folders, 'revocations.txt');
    this.shipped = shipped ? readRevocationList(shipped, appName, trust) : undefined;
  }

  async newest(): Promise<RevocationList | undefined> {
    const stored = this.copies.read().map((content) => content && this.parse(content.toString()));
    const lists = [...stored, this.shipped].filter((list) => list !== undefined);
    const [newest] = lists.sort((left, right) => right.number - left.number);
    if (newest && stored.some((list) => list?.number !== newest.number)) await this.copies.refresh(newest.text);
    return newest;
  }

  async import(input: string | Uint8Array): Promise<RevocationList> {
    const list = readRevocationList(input, this.appName, this.trust);
    const known = await this.newest();
    if (known && known.number > list.number) {
      throw new KeysealError(
        'older-list',
        `This is list ${list.number}, and the app already has the newer list ${known.number}.`,
      );
    }
    if (known?.number === list.number) return known;
    await this.copies.write(list.text);
    return list;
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
