export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
export const XSD = 'http://www.w3.org/2001/XMLSchema';

/** The one child element that holds all that Keyseal adds to QLicense's format. */
export const EXTENSION = { name: 'Keyseal', namespace: 'urn:keyseal:license', version: '1' } as const;

/** The element that holds each term. */
export const TERM_ELEMENTS = {
  customer: 'Customer',
  email: 'Email',
  starts: 'Starts',
  expires: 'Expires',
  graceDays: 'GraceDays',
  versions: 'Versions',
  updatesUntil: 'UpdatesUntil',
  trial: 'Trial',
} as const;
