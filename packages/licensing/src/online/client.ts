// The app's side of the vendor's server. It is loaded on demand, so a start reads none of it.
import { isKeysealError, localDate } from '@keyseal/core';
import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import type { MachineState } from '../activation/machine-state.js';
import type { ActivationOptions, KeyOptions } from '../activation/types.js';
import type { FieldDefinitions } from '../fields/types.js';
import type { DeviceKey } from '../machine/device-key.js';
import type { DevicePublicKey } from '../machine/types.js';
import { resultOf } from '../verify/result.js';
import type { VerifyResult } from '../verify/result.js';
import { keyEntered } from './key-entry.js';
import { nextQuestion, takeNews } from './news.js';
import { receiptStates, settle } from './receipts.js';
import { createRefreshCall } from './refresh-call.js';
import { plainName, refusalOf } from './refusals.js';
import { Schedule } from './schedule.js';
import { post } from './transport.js';
import type { Connection, Reply } from './transport.js';
import type { RefreshOutcome, SeatRelease } from './types.js';
import { SERVER_ROUTES } from './wire.js';
import type { ActivationCall } from './wire.js';

const TIMEOUT_MS = 15_000;
/** The customer waits for the receipt meanwhile. */
const DEACTIVATION_TIMEOUT_MS = 6000;
const MAX_QUESTIONS = 4;
const OUTCOMES_BY_WEIGHT: readonly RefreshOutcome[] = ['changed', 'unreachable', 'unchanged'];

/** The offline half of an activation. The network is never awaited inside one of its turns. */
export interface Offline<Fields extends FieldDefinitions> {
  state: MachineState<Fields>;
  inTurn<Outcome>(step: () => Promise<Outcome>): Promise<Outcome>;
  check(): Promise<VerifyResult<Fields>>;
  activate(license: string): Promise<VerifyResult<Fields>>;
  request(): Promise<string>;
  deviceKey(wanted: DevicePublicKey | undefined): Promise<DeviceKey | undefined>;
}

export class Client<Fields extends FieldDefinitions> {
  private readonly connection: Connection | undefined;
  private schedule: Schedule | undefined;
  private sending: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly offline: Offline<Fields>,
    private readonly options: ActivationOptions<Fields>,
  ) {
    const { product, fetch = (url, init) => globalThis.fetch(url, init), serverTimeoutMs = TIMEOUT_MS } = options;
    this.connection = product.serverUrl
      ? { serverUrl: product.serverUrl, fetch, timeoutMs: serverTimeoutMs }
      : undefined;
  }

  /** Takes a text that gave no usable license. `refused` says why, and stands unless the text holds a key. */
  async activate(
    text: string | Uint8Array,
    refused: VerifyResult<Fields>,
    how: KeyOptions,
  ): Promise<VerifyResult<Fields>> {
    const { key, isMistyped } = await keyEntered(text);
    const holdsNoLicense = refused.reason === 'not-a-license';
    if (!this.connection) return key && holdsNoLicense ? resultOf({ id: 'is-product-key' }) : refused;
    if (!key) return isMistyped && holdsNoLicense ? resultOf({ id: 'mistyped-key' }) : refused;
    try {
      return await this.activateKey(this.connection, key, how);
    } catch (error) {
      if (isKeysealError(error, 'hardware-unreadable')) return resultOf({ id: 'hardware-unreadable' });
      throw error;
    }
  }

  /** `signal` is given by the quiet refresh, which leaves a refused receipt alone. */
  async refresh(signal?: AbortSignal): Promise<RefreshOutcome> {
    if (!this.connection) return 'not-possible';
    const connection = { ...this.connection, signal };
    const replies = await this.sendReceipts(connection, { refusedToo: !signal });
    const outcomes = replies.map(outcomeOf);
    const asked: string[] = [];
    const unknown: string[] = [];
    while (asked.length - unknown.length < MAX_QUESTIONS && replies.at(-1)?.kind !== 'server-unreachable') {
      const question = await this.offline.inTurn(() => nextQuestion(this.offline.state, asked, unknown));
      if (!question) break;
      asked.push(question.license.id);
      const key = await this.offline.deviceKey(question.license.request?.deviceKey);
      if (!key) continue;
      const nonce = question.isClockInDoubt ? randomBytes(18).toString('base64url') : undefined;
      const call = createRefreshCall(
        { product: this.options.product.appName, licenseId: question.license.id, nonce },
        key,
      );
      const reply = await post(connection, SERVER_ROUTES.refreshes, call);
      replies.push(reply);
      if (reply.kind === 'refusal' && reply.code === 'unknown-license') unknown.push(call.licenseId);
      outcomes.push(reply.kind === 'answer' ? await this.take(reply.body, call, asked) : outcomeOf(reply));
    }
    return OUTCOMES_BY_WEIGHT.find((outcome) => outcomes.includes(outcome)) ?? 'not-possible';
  }

  /** After a deactivation, which stands whatever happens here. */
  async freeSeat(): Promise<void> {
    if (!this.connection) return;
    const timeoutMs = Math.min(this.connection.timeoutMs, DEACTIVATION_TIMEOUT_MS);
    const replies = await this.sendReceipts({ ...this.connection, timeoutMs });
    if (replies.map(outcomeOf).includes('unreachable')) this.schedule?.retrySoon();
  }

  async seatRelease(): Promise<SeatRelease | undefined> {
    const release = (await this.offline.inTurn(() => receiptStates(this.offline.state))).at(-1)?.release;
    return release === 'pending' && !this.connection ? 'manual' : release;
  }

  /** Takes each check's result while someone watches, and nothing once nobody does. */
  keepFresh(result: VerifyResult<Fields> | undefined): void {
    if (result) {
      this.schedule ??= new Schedule((signal) => this.refreshQuietly(signal), this.options.clock ?? (() => new Date()));
      this.schedule.observe(result as VerifyResult);
    } else {
      this.schedule?.stop();
      this.schedule = undefined;
    }
  }

  private async refreshQuietly(signal: AbortSignal): Promise<boolean> {
    const outcome = await this.refresh(signal);
    if (outcome === 'changed') await this.offline.check();
    return outcome !== 'unreachable';
  }

  private async take(
    answer: Record<string, unknown>,
    call: { licenseId: string; nonce?: string },
    asked: string[],
  ): Promise<RefreshOutcome> {
    const { outcome, newestId } = await this.offline.inTurn(() => takeNews(this.offline.state, answer, call));
    // The server has just called it the newest.
    if (newestId && !asked.includes(newestId)) asked.push(newestId);
    return outcome;
  }

  private async activateKey(
    connection: Connection,
    productKey: string,
    { move }: KeyOptions,
  ): Promise<VerifyResult<Fields>> {
    const request = await this.offline.request();
    // Until it has the receipt, the server would hand back the license that was given up here.
    const unsent = (await this.sendReceipts(connection)).find(({ kind }) => kind === 'server-unreachable');
    const name = plainName(this.options.computerName ?? hostname().replace(/\.local$/, ''));
    const call: ActivationCall = { productKey, request, name, move };
    const reply = unsent ?? (await post(connection, SERVER_ROUTES.activations, call));
    if (reply.kind !== 'answer' || typeof reply.body.license !== 'string') return refusalOf(reply);
    const result = await this.offline.activate(reply.body.license);
    // The server hands out no expired license, so the date of this computer is in doubt.
    if (result.messageId === 'expired') {
      const today = localDate(this.options.clock?.() ?? new Date());
      return resultOf({ id: 'expired-after-leap', values: { ...result.messageValues, today } }, result.license);
    }
    // The advice for a bad paste would mislead someone who pasted no license.
    const isBadAnswer =
      result.status === 'cracked' || ['altered', 'wrong-machine', 'wrong-product'].includes(result.reason);
    return isBadAnswer ? resultOf({ id: 'server-fault' }) : result;
  }

  /** One round at a time, so that no receipt is still on its way when an activation starts. */
  private sendReceipts(connection: Connection, { refusedToo = false } = {}): Promise<Reply[]> {
    const round = this.sending.then(async () => {
      const { state } = this.offline;
      const replies: Reply[] = [];
      for (const { receipt, release, wasRefused } of await this.offline.inTurn(() => receiptStates(state))) {
        if (release !== 'pending' && !(wasRefused && refusedToo)) continue;
        const reply = await post(connection, SERVER_ROUTES.deactivations, { receipt });
        replies.push(reply);
        if (reply.kind === 'server-unreachable') break;
        const isFreed = reply.kind === 'answer' && reply.body.seatInUse !== true;
        if ('body' in reply) await settle(state.folders, receipt, isFreed ? 'freed' : 'refused');
      }
      return replies;
    });
    this.sending = round.catch(() => undefined);
    return round;
  }
}

function outcomeOf({ kind }: Reply): RefreshOutcome {
  return kind === 'answer' ? 'unchanged' : kind === 'refusal' ? 'not-possible' : 'unreachable';
}
