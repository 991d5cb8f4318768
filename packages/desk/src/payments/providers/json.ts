import { isRecord, KeysealError, NOT_XML_CHARACTER } from '@keyseal/core';
import { checkMailAddress } from '@keyseal/licensing/model';
import type { Buyer, Item } from '../facts.js';

const ID = /^[!-~]{1,190}$/;
const LAST_MOMENT = Date.UTC(9999, 11, 31);
const MAX_NAME_LENGTH = 200;
const UNPRINTABLE = new RegExp(`\\p{Cc}|${NOT_XML_CHARACTER.source}`, 'gu');

/** A place in a provider's JSON. Fields come and go between API versions, so a missing or odd one reads as nothing. */
export class Json {
  constructor(
    readonly value: unknown,
    private readonly path = '',
  ) {}

  /** Throws `bad-event`. */
  static parse(text: string): Json {
    try {
      return new Json(JSON.parse(text));
    } catch {
      throw new KeysealError('bad-event', 'The body is not JSON. It must come as the provider wrote it.');
    }
  }

  at(path: string): Json {
    const step = (value: unknown, name: string): unknown => (isRecord(value) ? value[name] : undefined);
    return new Json(path.split('.').reduce(step, this.value), this.path ? `${this.path}.${path}` : path);
  }

  /** The first of these that is there. */
  first(...paths: [string, ...string[]]): Json {
    return paths.map((path) => this.at(path)).find(({ present }) => present) ?? this.at(paths[0]);
  }

  get present(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get text(): string | undefined {
    return typeof this.value === 'string' ? this.value : undefined;
  }

  /** An id, or that of an object which stands in its place. */
  get id(): string | undefined {
    const id = this.text ?? this.at('id').text;
    return id !== undefined && ID.test(id) ? id : undefined;
  }

  /** Paddle's amounts and Stripe's metadata are text. */
  get integer(): number | undefined {
    const value = /^-?\d+$/.test(this.text ?? '') ? Number(this.text) : this.value;
    return Number.isSafeInteger(value) ? (value as number) : undefined;
  }

  /** From Stripe's seconds or Paddle's text, whose microseconds tell two changes apart. */
  get moment(): number | undefined {
    const micros = /\.\d{3}(\d+)/.exec(this.text ?? '')?.[1] ?? '0';
    const moment =
      typeof this.value === 'number' ? this.value * 1000 : Date.parse(this.text ?? '') + Number(`0.${micros}`);
    return moment > 0 && moment <= LAST_MOMENT ? moment : undefined;
  }

  get list(): Json[] {
    return Array.isArray(this.value) ? this.value.map((item) => new Json(item, `${this.path}[]`)) : [];
  }

  /** Throws `bad-event`. */
  need<Kind extends 'id' | 'moment'>(kind: Kind): NonNullable<Json[Kind]> {
    const value = this[kind];
    if (value !== undefined) return value as NonNullable<Json[Kind]>;
    throw new KeysealError('bad-event', `The event has no usable ${this.path}.`);
  }
}

/** Nothing for a line without a price. A metered price has no quantity. */
export function itemOf(price: Json, quantity: Json): Item[] {
  return price.id === undefined ? [] : [{ price: price.id, quantity: Math.max(0, quantity.integer ?? 1) }];
}

export function periodOf(start: Json, end: Json): { start: number; end: number } | undefined {
  return start.moment && end.moment ? { start: start.moment, end: end.moment } : undefined;
}

/** Whatever a buyer typed at a checkout must not hold up the order. */
export function buyerOf(name: Json, email: Json): Buyer {
  const line = ({ text = '' }: Json): string => text.replace(UNPRINTABLE, ' ').replace(/\s+/g, ' ').trim();
  return {
    name: line(name)
      .slice(0, MAX_NAME_LENGTH)
      .replace(/\p{Cs}$/u, ''),
    email: usableAddress(line(email)),
  };
}

function usableAddress(text: string): string {
  try {
    return checkMailAddress(text);
  } catch {
    return '';
  }
}

/** The links whose first id is there. */
export function linksTo(parent: string, ...refs: Json[]): Array<[string, string]> {
  return refs.flatMap(({ id }) => (id === undefined || id === parent ? [] : [[id, parent]]));
}
