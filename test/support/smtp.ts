import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';

export const MAIL_FROM = 'Acme Licenses <licenses@example.com>';

/**
 * A real SMTP server on loopback. Call `stop` afterwards. `login` is the `{ user, password }` that it demands; other
 * options are smtp-server's. Each of `mails` is postal-mime's result, with `raw` and the envelope's `recipients`.
 */
export async function startSmtp({ port = 0, login, ...options } = {}) {
  const refusal = (answer) => answer && Object.assign(new Error(answer.slice(4)), { responseCode: parseInt(answer) });
  const smtp = {
    mails: [],
    logins: [],
    /** Set it to a function that gives an answer such as "550 No such user" for an address, or nothing. */
    refuse: undefined,
    /** Set it to a function that is awaited once a mail has arrived, before the server answers. */
    beforeAnswer: undefined,
  };
  const server = new SMTPServer({
    authOptional: !login,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    disabledCommands: options.key ? [] : ['STARTTLS'],
    closeTimeout: 50,
    onAuth({ username, password }, { secure }, done) {
      smtp.logins.push({ user: username, secure });
      const isRight = username === login?.user && password === login?.password;
      done(isRight ? null : refusal('535 Wrong user or password'), { user: username });
    },
    onRcptTo: ({ address }, _, done) => done(refusal(smtp.refuse?.(address))),
    async onData(stream, { envelope }, done) {
      // A sender that is killed halfway has sent no mail.
      const raw = await buffer(stream).catch(done);
      if (!raw) return;
      const recipients = envelope.rcptTo.map(({ address }) => address);
      smtp.mails.push({ ...(await PostalMime.parse(raw)), raw: raw.toString(), recipients });
      done(refusal(await smtp.beforeAnswer?.()));
    },
    ...options,
  });
  // A client that hangs up or distrusts the certificate is no fault of the server.
  server.on('error', () => undefined);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const url = `smtp://127.0.0.1:${server.server.address().port}`;
  return Object.assign(smtp, {
    port: server.server.address().port,
    url,
    env: { KEYSEAL_SMTP: url, KEYSEAL_MAIL_FROM: MAIL_FROM },
    /** For `openDesk`. */
    deskOptions: { smtpUrl: url, mailFrom: MAIL_FROM },
    /** Waits until there are this many mails, and gives them all. */
    async received(count = 1, timeout = 20_000) {
      for (const deadline = Date.now() + timeout; smtp.mails.length < count; await sleep(20)) {
        if (Date.now() > deadline) throw new Error(`Only ${smtp.mails.length} of ${count} mails arrived.`);
      }
      return smtp.mails;
    },
    stop: () => new Promise((resolve) => server.close(resolve)),
  });
}
