import { failureOf } from './http/log.js';
import type { Service } from './service.js';

/** Sends the outbox until `desk.mail.stop()`. The log names a mail by its id, since the outbox has the rest. */
export function deliverMail({ desk, log }: Service): void {
  desk.mail.start({
    onMail: ({ id, kind, state }) => log[state === 'sent' ? 'info' : 'warn']({ mail: id, kind, state }, 'mail'),
    onError: (error) => log.error({ job: 'mail', ...failureOf(error) }, 'background work failed'),
  });
}
