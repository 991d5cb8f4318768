import type { OrderName } from '@keyseal/desk';
import { Button } from '@keyseal/react';
import type { ButtonProps } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { MailWish } from '../../api.js';
import { Overlay } from './overlay.js';
import { SendDialog } from './send-dialog.js';

/** Ids, or a function that fetches them on the click. */
type Ids = readonly string[] | (() => Promise<readonly string[]>);
type Looks = Omit<ButtonProps, 'onClick'>;

/** Mails licenses, each customer's together. With `once`, only those that were never mailed. */
export function MailLicensesButton({ ids, once, ...looks }: Looks & { ids: Ids; once?: boolean }): ReactElement {
  return <MailButton label="Mail…" wish={async () => ({ what: 'licenses', ids: await idsOf(ids), once })} {...looks} />;
}

export function RemindButton({ ids, ...looks }: Looks & { ids: Ids }): ReactElement {
  return <MailButton label="Remind…" wish={async () => ({ what: 'reminders', ids: await idsOf(ids) })} {...looks} />;
}

export function MailKeyButton({ product, order, ...looks }: Looks & OrderName): ReactElement {
  return (
    <MailButton label="Mail the key…" wish={async () => ({ what: 'keys', orders: [{ product, order }] })} {...looks} />
  );
}

export function MailButton({
  label,
  wish,
  children = label,
  ...looks
}: Looks & { label: string; wish: () => Promise<MailWish> }): ReactElement {
  const [wanted, setWanted] = useState<Promise<MailWish>>();
  return (
    <>
      <Button {...looks} onClick={() => setWanted(wish())}>
        {children}
      </Button>
      {wanted && (
        <Overlay>
          <SendDialog wanted={wanted} onClose={() => setWanted(undefined)} />
        </Overlay>
      )}
    </>
  );
}

async function idsOf(ids: Ids): Promise<readonly string[]> {
  return typeof ids === 'function' ? ids() : ids;
}
