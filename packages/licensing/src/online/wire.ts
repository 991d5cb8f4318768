// What an app and the vendor's server say to each other, as JSON. Free of Node. See docs/formats.md.

/** Paths below the product's `serverUrl`. Each takes a POST. */
export const SERVER_ROUTES = {
  activations: 'v1/activations',
  deactivations: 'v1/deactivations',
  refreshes: 'v1/refreshes',
} as const;

export const MAX_COMPUTER_NAME_LENGTH = 64;

export interface ActivationCall {
  productKey: string;
  /** The text of an activation request. */
  request: string;
  /** What the customer's list of computers calls this one. */
  name?: string;
  /** The `id` of the computer whose seat this one takes, if the key is full. */
  move?: string;
}

export interface ActivationAnswer {
  license: string;
}

export interface DeactivationCall {
  receipt: string;
}

export interface RefreshCall {
  /** The product's `appName`. */
  product: string;
  licenseId: string;
  /** Asks for a signed time. Sent only while the computer's clock is in doubt. */
  nonce?: string;
  /** By the device key that the license names, over the other three. */
  signature: string;
}

/** Each member is a signed document. With none, there is nothing new. */
export interface RefreshAnswer {
  license?: string;
  withdrawal?: string;
  time?: string;
}

/** A computer that holds a seat. Nobody signed this, so show it as plain text and decide nothing by it. */
export interface SeatedComputer {
  id: string;
  name?: string;
  uid?: string;
  /** ISO 8601. */
  activatedAt?: string;
  lastSeenAt?: string;
  /** How many more times its seat may be moved now. */
  movesLeft?: number;
}

/** The body of a 4xx answer. An app shows its own words for `code`, never `message`. */
export interface ServerRefusal {
  code: string;
  message: string;
  /** With `no-seats`. */
  computers?: SeatedComputer[];
  /** With `no-seats`: how many more seats may be moved now. */
  movesLeft?: number;
}

/** The portal's address. What it carries is in the fragment, which a browser sends to nobody. */
export function portalUrl(serverUrl: string, carried: { request?: string; receipt?: string } = {}): string {
  const url = belowServer(serverUrl, '');
  url.hash = new URLSearchParams(Object.entries(carried).filter(([, text]) => text)).toString();
  return url.href;
}

export function belowServer(serverUrl: string, path: string): URL {
  const url = new URL(serverUrl);
  url.pathname = url.pathname.replace(/\/?$/, `/${path}`);
  return url;
}
