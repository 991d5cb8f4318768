// PostgreSQL's sslmode, as psql understands it, in the form that the `pg` driver takes.
export { postgresTls, SSL_MODES } from './postgres/tls.js';
export type { PostgresTls, SslMode } from './postgres/tls.js';
