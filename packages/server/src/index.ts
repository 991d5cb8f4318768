export { startServer } from './server.js';
export type { RunningServer, ServerOptions } from './server.js';
export type { HttpOptions } from './http/app.js';
