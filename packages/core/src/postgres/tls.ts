import type { Duplex } from 'node:stream';
import type { ConnectionOptions } from 'node:tls';
import { OptionalTlsSocket } from './optional-tls.js';

export const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
export type SslMode = (typeof SSL_MODES)[number];

/** Options for `pg`. */
export interface PostgresTls {
  ssl: ConnectionOptions | false;
  stream?: () => Duplex;
}

/**
 * The options that make `pg` treat a mode as psql does. Left to itself, it takes every mode but `disable` for
 * `verify-full`. As in psql, an authority in `files.ca` is checked in every mode, and the name only in `verify-full`.
 */
export function postgresTls(mode: SslMode, files: ConnectionOptions = {}): PostgresTls {
  if (mode === 'disable') return { ssl: false };
  const checked = mode.startsWith('verify') || files.ca !== undefined;
  // Any site can get a certificate from a public authority, so without an authority of one's own the name counts.
  const anyName = mode !== 'verify-full' && files.ca !== undefined;
  const ssl = { ...files, rejectUnauthorized: checked, ...(anyName && { checkServerIdentity: () => undefined }) };
  if (mode !== 'allow' && mode !== 'prefer') return { ssl };
  return { ssl: false, stream: () => new OptionalTlsSocket(mode === 'prefer' ? [ssl, false] : [false, ssl]) };
}
