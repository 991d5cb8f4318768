import { productName } from '@keyseal/licensing/model';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { useAction } from '../controls/use-action.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';

/** Opens a mail to the vendor, where the product names an address. Many people have no mail program, so it shows that too. */
export function MailButton({ what }: { what: 'request' | 'receipt' }): ReactElement | null {
  const { bridge, product } = useSession();
  const { strings, fill } = useText();
  const { run, error } = useAction();
  const [tried, setTried] = useState(false);
  if (!product?.supportEmail) return null;

  const subject = fill(`${what}Subject`, { product: productName(product) });
  const mail = (): void => {
    setTried(true);
    run(() => bridge.mail({ what, subject }));
  };
  return (
    <>
      <Button icon="mail" onClick={mail}>
        {strings.mail}
      </Button>
      {tried && (
        <p role="status" className="ks-hint ks-own-line">
          {error} {fill('mailHint', { email: product.supportEmail })}
        </p>
      )}
    </>
  );
}
