import { TextField } from '@keyseal/react';
import { DateField } from '@keyseal/react/issuing';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { PasteBox } from '../parts/drop.js';
import { useLoaded, useSettled } from '../parts/hooks.js';
import { ProductSelect } from '../parts/inputs.js';
import { Screen } from '../parts/layout.js';
import { Answer } from './answer.js';
import { MoveCard } from './move.js';

export function SupportPage(): ReactElement {
  const [typed, setTyped] = useState({ text: '', machine: '', product: '', appVersion: '', buildDate: '' });
  const question = useSettled(typed, 250);
  const { value: answer, failure } = useLoaded(
    useCallback(async () => {
      const { text, ...rest } = question;
      const given = Object.fromEntries(Object.entries(rest).filter(([, value]) => value.trim() !== ''));
      return text.trim() ? { text, found: await api.inspect({ ...given, text }) } : undefined;
    }, [question]),
  );
  const bind = (key: keyof typeof typed): { value: string; onChange: (value: string) => void } => ({
    value: typed[key],
    onChange: (value) => setTyped((current) => ({ ...current, [key]: value })),
  });
  return (
    <Screen
      title="Support"
      lead="See what a customer's text holds, whether you issued it, and why a computer refuses it."
    >
      <div className="ks-card ks-stack">
        <div className="two-columns">
          <PasteBox
            label="What the customer sent"
            hint="A license, request, receipt, UID or revocation list. A whole mail will do."
            {...bind('text')}
          />
          <PasteBox
            label="Their computer"
            hint="To see why it refuses a license: its UID, request or hardware file."
            {...bind('machine')}
          />
        </div>
        <details className="more">
          <summary className="ks-focusable">Product and app version</summary>
          <div className="ks-inputs">
            <ProductSelect all {...bind('product')} />
            <TextField label="App version" {...bind('appVersion')} />
            <DateField label="Build date" what="build date" {...bind('buildDate')} />
          </div>
        </details>
      </div>
      {failure}
      <MoveCard key={question.text} mail={question.text} />
      {answer?.text === typed.text && <Answer {...answer} />}
    </Screen>
  );
}
