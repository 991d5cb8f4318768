import type { BulkRenewal, RenewalOutcome, RenewalPlan } from '@keyseal/desk';
import { checkPlausibleDate, isKeysealError } from '@keyseal/licensing/model';
import { Button, Dialog, Notice, useAction } from '@keyseal/react';
import { Checkbox, DateField, RadioGroup } from '@keyseal/react/issuing';
import { useCallback, useEffect, useMemo, useState } from 'react';
import type { ReactElement } from 'react';
import { api, bridge } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useLoaded, useSettled } from '../parts/hooks.js';
import { counted, numeral } from '../words.js';
import { lengthDraft, readLength } from './length-draft.js';
import type { LengthDraft } from './length-draft.js';
import { LengthInput } from './length-input.js';
import { LeftOut, RenewalResult } from './renewal-result.js';

interface Choice {
  way: 'usual' | 'length' | 'date';
  length: LengthDraft;
  date: string;
  again: boolean;
}

const WAYS = [
  ['usual', "By each edition's term"],
  ['length', 'By a length'],
  ['date', 'To a date'],
] as const;

export interface RenewManyProps {
  ids: readonly string[];
  /** The chosen licenses have been replaced, all or some. */
  onRenewed: () => void;
  onClose: () => void;
}

export function RenewManyDialog({ ids, onRenewed, onClose }: RenewManyProps): ReactElement {
  const { products, refresh } = useDesk();
  const hasTerms = products.some(({ editionTerms }) => editionTerms);
  const [choice, setChoice] = useState<Choice>({
    way: hasTerms ? 'usual' : 'length',
    length: lengthDraft({ years: 1 }),
    date: '',
    again: false,
  });
  const [progress, setProgress] = useState<{ done: number; total: number }>();
  const [outcome, setOutcome] = useState<RenewalOutcome>();
  const { run, busy, error } = useAction();
  useEffect(() => bridge.onRenewalProgress(setProgress), []);

  const settled = useSettled(choice);
  const { renewal, fault } = useMemo(() => renewalOf(ids, settled), [ids, settled]);
  const wanted = outcome ? undefined : renewal;
  const { value, failure } = useLoaded(
    useCallback(async () => wanted && { renewal: wanted, plan: await api.planRenewals(wanted) }, [wanted]),
  );
  const plan = value?.renewal === renewal && settled === choice ? value?.plan : undefined;
  const count = plan ? plan.licenses + plan.otherSeats : 0;

  async function start(chosen: BulkRenewal, before?: RenewalOutcome): Promise<void> {
    setProgress(undefined);
    const result = await api.runRenewals(chosen);
    setOutcome(before ? joined(before, result) : result);
    if (result.left === 0) onRenewed();
    await refresh();
  }

  if (outcome && (!busy || outcome.left === 0)) {
    const resume = (): void => renewal && run(() => start(renewal, outcome));
    return <RenewalResult {...{ outcome, error, onClose }} onResume={resume} />;
  }
  const change = (part: Partial<Choice>): void => setChoice({ ...choice, ...part });
  const actions = (
    <>
      <Button onClick={busy ? () => void api.stopRenewals() : onClose}>{busy ? 'Stop' : 'Cancel'}</Button>
      <Button
        variant="primary"
        busy={busy}
        disabled={!busy && count === 0}
        onClick={() => renewal && run(() => start(renewal))}
      >
        {count > 0 ? `Renew ${counted(count, 'license')}` : 'Renew'}
      </Button>
    </>
  );
  return (
    <Dialog
      title="Renew the selected licenses"
      className="dialog-wide"
      onClose={() => void (busy || onClose())}
      actions={actions}
    >
      <fieldset disabled={busy} className="ks-stack bare">
        <RadioGroup
          label="Extend them"
          options={hasTerms ? WAYS : WAYS.slice(1)}
          value={choice.way}
          onChange={(way) => change({ way })}
        />
        {choice.way === 'length' && (
          <LengthInput
            label="Length"
            hint="From each expiry, or from today if that has passed."
            value={choice.length}
            onChange={(length) => change({ length })}
          />
        )}
        {choice.way === 'date' && (
          <DateField label="New expiry" what="expiry date" value={choice.date} onChange={(date) => change({ date })} />
        )}
        {choice.way !== 'date' && (choice.again || value?.plan.skipped.some(({ code }) => code === 'just-renewed')) && (
          <Checkbox
            label="Also those that were renewed within the last day"
            checked={choice.again}
            onChange={(again) => change({ again })}
          />
        )}
      </fieldset>
      {failure}
      {fault && choice.way === 'length' && <Notice tone="danger">{fault}</Notice>}
      {renewal && value && !busy && <Forecast {...value.plan} />}
      {busy && (
        <div className="ks-stack">
          <progress aria-label="Renewed so far" max={progress?.total ?? 1} value={progress?.done ?? 0} />
          <p className="ks-hint">
            {progress ? `${numeral(progress.done)} of ${numeral(progress.total)}` : 'Starting…'}
          </p>
        </div>
      )}
      {error && <Notice tone="danger">{error}</Notice>}
    </Dialog>
  );
}

/** One outcome for a stopped run and its rest, so that all the new licenses are mailed together. */
function joined(first: RenewalOutcome, rest: RenewalOutcome): RenewalOutcome {
  const skippedFirst = new Set(first.skipped.map(({ id }) => id));
  return {
    ...rest,
    renewed: [...first.renewed, ...rest.renewed],
    skipped: rest.skipped.filter(({ id, code }) => code !== 'license-replaced' || skippedFirst.has(id)),
    notices: [...new Set([...first.notices, ...rest.notices])],
  };
}

function Forecast({ licenses, orders, otherSeats, skipped }: RenewalPlan): ReactElement {
  return (
    <>
      <p className="ks-text" role="status">
        {licenses === 0
          ? 'None of them can be renewed this way.'
          : `${counted(licenses, 'selected license')} will be replaced by ${licenses === 1 ? 'a new one' : 'new ones'}, which you can then mail.`}
        {orders > 0 && ` That renews ${counted(orders, 'order')}.`}
      </p>
      {otherSeats > 0 && (
        <Notice tone="warning">
          An order is renewed as a whole, so this includes {counted(otherSeats, 'license')} that you did not select.
        </Notice>
      )}
      <LeftOut title="Will stay unchanged" items={skipped} open={licenses === 0} />
    </>
  );
}

function renewalOf(
  ids: readonly string[],
  { way, length, date, again }: Choice,
): { renewal?: BulkRenewal; fault?: string } {
  try {
    if (way === 'date') return { renewal: { ids, expires: checkPlausibleDate(date) } };
    const added = way === 'length' ? readLength(length) : undefined;
    return way === 'length' && !added ? {} : { renewal: { ids, length: added, again } };
  } catch (error) {
    if (isKeysealError(error)) return { fault: error.message };
    throw error;
  }
}
