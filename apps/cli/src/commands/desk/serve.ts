import { defineCommand, usageError } from '../../framework/command.js';
import { wholeNumber } from './session.js';

const LAST_PORT = 65_535;

export const serveCommand = defineCommand({
  name: 'serve',
  summary: 'Run the server for product keys, the portal and payments',
  details: [
    'It prints "Listening on URL", logs to standard error, and stops cleanly on SIGTERM or Ctrl+C.',
    "The keyring's password comes from --password-file or KEYSEAL_PASSWORD, a token's PIN from --pin-file or KEYSEAL_PIN.",
    'Mail goes through KEYSEAL_SMTP from KEYSEAL_MAIL_FROM, or through the settings.',
    'Webhooks need KEYSEAL_STRIPE_SECRET or KEYSEAL_PADDLE_SECRET.',
  ].join('\n'),
  options: {
    host: { value: 'HOST', help: 'the address to listen on; default: 127.0.0.1' },
    port: { value: 'N', help: '0 picks a free one; default: 8080' },
    'trust-proxy': {
      value: 'ADDRESS',
      multiple: true,
      help: 'a proxy whose X-Forwarded-For counts: an address, a range, or loopback',
    },
    'rate-limit': { value: 'N', help: 'requests a minute from one address; 0 is no limit; default: 1200' },
    moves: { value: 'N', help: 'how often in a year a customer may move a seat without a receipt; default: 3' },
    'password-file': { value: 'FILE', help: "holds the keyring's password" },
    'pin-file': { value: 'FILE', help: "holds the token's PIN" },
  },
  async run(options) {
    const port = wholeNumber('port', options.port);
    if (port !== undefined && port > LAST_PORT) throw usageError(`--port must be from 0 to ${LAST_PORT}.`);
    // Node would take an empty host for every address.
    if (options.host?.trim() === '') throw usageError('--host is empty. Give an address, or leave the flag out.');
    const server = {
      port,
      host: options.host?.trim().replace(/^\[(.*)\]$/, '$1'),
      trustedProxies: options['trust-proxy'].flatMap((list) => list.split(',')).map((proxy) => proxy.trim()),
      rateLimit: wholeNumber('rate-limit', options['rate-limit']),
      movesPerYear: wholeNumber('moves', options.moves),
    };
    const { serve } = await import('../../serving.js');
    await serve(server, { password: options['password-file'], pin: options['pin-file'] });
  },
});
