import { fileError, readIfPresent } from '@keyseal/core/files';
import { accessSync, constants, existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { LedgerEntry } from '../ledger/types.js';
import { orderDetails } from '../orders/rows.js';
import type { OrderRow } from '../storage/schema.js';
import type { SkippedRow } from './types.js';
import { BYTE_ORDER_MARK, csvLine, writeStreamAtomic } from '../sheets/write.js';

const RESULT_SHEET = 'keyseal-results.csv';
const TITLES = ['Line', 'Status', 'UID', 'Customer', 'Email', 'Order', 'Expires', 'Id', 'File'];
const LINES_PER_BLOCK = 1000;

/** The folder that a batch fills. */
export class Outbox {
  private readonly folder: string;
  private readonly blocks: Buffer[] = [];
  private lines = [BYTE_ORDER_MARK + csvLine(TITLES)];

  /** The lines of skipped rows and orders, which go between those of the licenses. The last one is next. */
  private readonly waiting: Array<{ line: number; cells: unknown[] }>;
  private isSorted = false;

  constructor(folder: string, skipped: readonly SkippedRow[], buyers: ReadonlyMap<number, readonly string[]>) {
    this.waiting = skipped.map(({ line, reason }) => {
      const [customer = '', email = '', order = ''] = buyers.get(line) ?? [];
      return { line, cells: [`skipped: ${reason}`, '', customer, email, order, '', '', ''] };
    });
    this.folder = resolve(folder);
    try {
      mkdirSync(this.folder, { recursive: true });
      accessSync(this.folder, constants.W_OK);
    } catch (error) {
      throw fileError('write', folder, error);
    }
  }

  holds(name: string, text: string): boolean {
    const path = join(this.folder, name);
    return existsSync(path) && readIfPresent(path)?.toString() === text;
  }

  /**
   * Whole or not at all, but not flushed: the ledger is the lasting copy, and another run mends what a power cut took.
   * Synchronous, since signing fills the thread pool.
   */
  put(name: string, text: string): void {
    // A fixed name, so that the next run takes over what a crash left.
    const [partial, path] = [join(this.folder, `.${name}.tmp`), join(this.folder, name)];
    try {
      writeFileSync(partial, text);
      renameSync(partial, path);
    } catch (error) {
      // Another run of the same sheet may have been quicker.
      if (!this.holds(name, text)) throw fileError('write', path, error);
    }
  }

  report(line: number, status: string, { uid, customer, email, order, expires, id }: LedgerEntry, file: string): void {
    this.reportWaiting(line);
    this.lines.push(csvLine([line, status, uid || 'volume', customer, email, order, expires, id, file]));
    if (this.lines.length >= LINES_PER_BLOCK) this.pack();
  }

  /** Call it before the first `report`. The product key is a credential, and stays out of the sheet. */
  reportOrder(line: number, existed: boolean, order: OrderRow): void {
    const status = !existed ? 'order created' : order.state === 'active' ? 'order exists' : `order ${order.state}`;
    const { expires } = orderDetails(order).terms;
    this.waiting.push({ line, cells: [status, '', order.customer, order.email, order.order_ref, expires, '', ''] });
  }

  async writeResults(): Promise<string> {
    const path = join(this.folder, RESULT_SHEET);
    this.reportWaiting(Infinity);
    this.pack();
    await writeStreamAtomic(path, this.blocks);
    return path;
  }

  private reportWaiting(beforeLine: number): void {
    if (!this.isSorted) this.waiting.sort((left, right) => right.line - left.line);
    this.isSorted = true;
    for (let row; (row = this.waiting.at(-1)) && row.line < beforeLine; this.waiting.pop())
      this.lines.push(csvLine([row.line, ...row.cells]));
  }

  private pack(): void {
    this.blocks.push(Buffer.from(this.lines.join('')));
    this.lines = [];
  }
}
