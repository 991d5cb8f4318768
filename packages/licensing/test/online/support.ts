import { issueWithdrawal, newProductKey } from '@keyseal/licensing/issuing';
import { onTestFinished } from 'vitest';
import { json, startStandIn } from '../../../../test/support/stand-in-server.js';
import { computer, day } from '../activation-support.js';
import { demo, issue, signer } from '../support.js';

export const KEY = newProductKey();
export const PRO = { EnableFeature01: true };

export const withdrawal = (reason, ids, more = {}) => issueWithdrawal({ product: demo, signer, reason, ids, ...more });

/** A computer whose product has a stand-in for a server. */
export async function connected(settings = {}) {
  const server = await startStandIn();
  onTestFinished(server.stop);
  const pc = computer({ product: { ...demo, serverUrl: server.url }, ...settings });
  const app = pc.start();
  const request = await app.request();
  const license = (id, issuedOn, order = {}) => issue({ request, id, createdAt: day(issuedOn), ...order });
  return {
    server,
    pc,
    app,
    request,
    license,
    paths: () => server.calls.map(({ path }) => path.replace(/^\/v1\//, '')),
    /** The answer with which a server replaces the earlier licenses of a seat. */
    successor: async (id, issuedOn, ids, order) => ({
      license: await license(id, issuedOn, order),
      withdrawal: await withdrawal('replaced', ids, { successor: id }),
    }),
    /** Refreshes in a new run of the app, and gives the outcome with the message and license of the run after. */
    async refreshed(answer) {
      server.answer(typeof answer === 'function' ? answer : json(answer));
      const { outcome } = await pc.start().refresh();
      const { messageId, license: inUse } = await pc.start().check();
      return [outcome, messageId, inUse?.id];
    },
  };
}
