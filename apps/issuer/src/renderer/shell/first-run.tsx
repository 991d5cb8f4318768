import { Button, Notice } from '@keyseal/react';
import { useEffect, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import { useDesk } from '../desk.js';
import { AddKeyChoices } from '../keys/add.js';
import { KeyExports } from '../keys/exports.js';
import { useDialog } from '../parts/hooks.js';
import { Card } from '../parts/layout.js';
import { AddProductChoices } from '../products/add.js';
import { RestoreDialog } from '../settings/restore.js';
import { keyName } from '../words.js';

const STEPS = ['Signing key', 'Keep it safe', 'Product'];

export function FirstRun(): ReactElement {
  const { keyring, products, go } = useDesk();
  const [dialog, open] = useDialog();
  const [kept, setKept] = useState(keyring.keys.length > 0);
  const [key] = keyring.keys;
  const step = !key ? 0 : !kept ? 1 : 2;
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), [step]);

  const done = step === 2 && products.length > 0;
  useEffect(() => void (done && go('Issue')), [done, go]);

  return (
    <main className="first-run">
      <h1 ref={heading} tabIndex={-1}>
        Welcome to Keyseal
      </h1>
      <p className="ks-muted">Three steps, and you can issue your first license. Everything stays on this computer.</p>
      <ol className="steps">
        {STEPS.map((name, index) => (
          <li key={name} aria-current={index === step ? 'step' : undefined} data-done={index < step}>
            {name}
          </li>
        ))}
      </ol>
      {step === 0 && (
        <Card
          title="Your signing key"
          lead="It signs every license. Your app gets only its certificate, which can check a license but not make one."
        >
          <AddKeyChoices />
        </Card>
      )}
      {step === 1 && key && (
        <Card title="Keep it safe" lead={`${keyName(key)} is ready. Export its certificate for your app.`}>
          {!key.token && (
            <Notice tone="warning">
              Back up the key now, and keep the copy off this computer. If you lose it, the apps that you have shipped
              will accept no new license.
            </Notice>
          )}
          <KeyExports info={key} />
          <div className="ks-row end">
            <Button variant="primary" onClick={() => setKept(true)}>
              Continue
            </Button>
          </div>
        </Card>
      )}
      {step === 2 && (
        <Card title="Your first product" lead="A product names your app and the features that a license can unlock.">
          <AddProductChoices />
        </Card>
      )}
      <div className="ks-row">
        {!key && (
          <Button
            variant="quiet"
            onClick={() => open((close) => <RestoreDialog onRestored={() => go('Issue')} onClose={close} />)}
          >
            Restore a backup…
          </Button>
        )}
        <Button variant="quiet" onClick={() => go('Issue')}>
          Set up later
        </Button>
      </div>
      {dialog}
    </main>
  );
}
