import type { MailServer } from '@keyseal/desk';
import { Button, Dialog, Notice, useAction } from '@keyseal/react';
import { Checkbox, MailField } from '@keyseal/react/issuing';
import { useCallback, useId, useState } from 'react';
import type { FormEvent, ReactElement } from 'react';
import type { MailWish, ShownQueue } from '../../api.js';
import { api } from '../bridge.js';
import { nameOf, productOf, useDesk } from '../desk.js';
import { useLoaded } from '../parts/hooks.js';
import { Facts } from '../parts/layout.js';
import { counted, numeral } from '../words.js';
import { MailList } from './list.js';
import { Recipients, Skipped } from './plan.js';
import { draftNews } from './words.js';

const TITLES = { licenses: 'Mail licenses', reminders: 'Remind of the expiry', keys: 'Mail product keys' };
const TITLES_OF_ONE = { ...TITLES, licenses: 'Mail the license', keys: 'Mail the product key' };

interface Plan {
  wish: MailWish;
  server: MailServer | undefined;
  queue: ShownQueue;
  /** Set when it is about one license or key, whose address the vendor may change. */
  address?: string;
}

async function planOf(wish: MailWish): Promise<Plan> {
  const server = await api.mailServer();
  const isOne = wish.what !== 'reminders' && !wish.once && (wish.what === 'keys' ? wish.orders : wish.ids).length === 1;
  // A draft needs no address and is no repeat, so its plan leaves out only what no address would mend.
  const queue = await api.planMail({ wish, draft: isOne || !server });
  return { wish, server, queue, address: isOne ? queue.mails[0]?.to : undefined };
}

/** Says who will get what, sends or drafts it, and shows how that goes. */
export function SendDialog({ wanted, onClose }: { wanted: Promise<MailWish>; onClose: () => void }): ReactElement {
  const form = useId();
  const [again, setAgain] = useState(false);
  const [typed, setTyped] = useState<string>();
  const [outcome, setOutcome] = useState<ShownQueue | string>();
  const { run, busy, error, clear } = useAction();
  const { value: plan, failure } = useLoaded(
    useCallback(
      () => wanted.then((wish) => planOf(wish.what === 'reminders' ? { ...wish, again } : wish)),
      [wanted, again],
    ),
  );
  const [title, setTitle] = useState<string>();
  if (plan && !title) setTitle((plan.address === undefined ? TITLES : TITLES_OF_ONE)[plan.wish.what]);

  function chosen({ wish, address }: Plan): MailWish {
    if (wish.what === 'reminders') return { ...wish, again };
    return typed?.trim() && typed.trim() !== address ? { ...wish, to: typed } : wish;
  }
  const draft = (plan: Plan): Promise<void> =>
    api.draftMail(chosen(plan)).then((made) => setOutcome(made && draftNews(made)));
  function submit(event: FormEvent): void {
    event.preventDefault();
    if (!plan || busy || outcome || plan.queue.mailCount === 0) return;
    run(() => (plan.server ? api.sendMail(chosen(plan)).then(setOutcome) : draft(plan)));
  }

  const count = outcome ? 0 : (plan?.queue.mailCount ?? 0);
  const draftLabel = count === 1 ? 'Open a draft' : `Save ${counted(count, 'draft')}…`;
  const close = (): void => (busy ? undefined : onClose());
  // Close takes the place of Send, so it ignores the second half of a double click.
  const actions = (
    <>
      <Button
        key={outcome ? 'done' : 'open'}
        autoFocus={Boolean(outcome)}
        busy={busy}
        onClick={({ detail }) => detail > 1 || close()}
      >
        {count > 0 ? 'Cancel' : 'Close'}
      </Button>
      {count > 0 && plan?.server && (
        <Button busy={busy} onClick={() => run(() => draft(plan))}>
          {draftLabel}
        </Button>
      )}
      {count > 0 && (
        <Button type="submit" form={form} variant="primary" busy={busy}>
          {busy && <span className="spinner" />}
          {!plan?.server ? draftLabel : count === 1 ? 'Send' : `Send ${numeral(count)} mails`}
        </Button>
      )}
    </>
  );
  const wasReminded =
    plan?.wish.what === 'reminders' && plan.queue.skipped.some(({ reason }) => reason === 'already-mailed');
  return (
    <Dialog title={title ?? 'Mail'} className="mail-dialog" onClose={close} actions={actions}>
      {!outcome && failure}
      {!plan && !failure && <p className="ks-muted">Looking up the customers…</p>}
      {plan && !outcome && (
        <form id={form} className="ks-stack" onSubmit={submit} onChange={clear}>
          {count > 0 && <NoServer wish={plan.wish} />}
          {plan.address === undefined ? (
            <Recipients queue={plan.queue} />
          ) : (
            <MailField
              autoFocus
              required={Boolean(plan.server)}
              label="To"
              value={typed ?? plan.address}
              onChange={setTyped}
            />
          )}
          <Skipped queue={plan.queue} />
          {(wasReminded || again) && (
            <Checkbox
              label="Remind again, if the last reminder is a day old or more"
              checked={again}
              onChange={setAgain}
            />
          )}
          {count > 0 && <Route server={plan.server} />}
        </form>
      )}
      {typeof outcome === 'string' && <Notice tone="success">{outcome}</Notice>}
      {typeof outcome === 'object' && <Queued queue={outcome} />}
      {error && <Notice tone="danger">{error}</Notice>}
    </Dialog>
  );
}

function NoServer({ wish }: { wish: MailWish }): ReactElement | undefined {
  const desk = useDesk();
  const lacking = wish.what === 'keys' && wish.orders.find(({ product }) => !productOf(desk, product)?.serverUrl);
  if (!lacking) return undefined;
  return (
    <Notice tone="warning">
      {nameOf(desk, lacking.product)} names no activation server, so its product keys activate nothing. Add the server
      under Products, or issue a license for each computer.
    </Notice>
  );
}

function Route({ server }: { server: MailServer | undefined }): ReactElement {
  if (server) return <Facts rows={[['From', server.from]]} />;
  return (
    <p className="ks-hint">
      No mail server is set, so you send this from your own mail program. The Mail page lets Keyseal send it.
    </p>
  );
}

function Queued({ queue }: { queue: ShownQueue }): ReactElement {
  const { mails, mailCount } = queue;
  return (
    <>
      {mailCount > 1 && (
        <Notice>{counted(mailCount, 'mail')} went to the outbox, which sends while the issuer is open.</Notice>
      )}
      {mailCount > 0 && <MailList ids={mails.map(({ id }) => id)} />}
      <Skipped queue={queue} />
    </>
  );
}
