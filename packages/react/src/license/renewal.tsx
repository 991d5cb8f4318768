import { useEffect, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { Notice } from '../controls/notice.js';
import { useAction } from '../controls/use-action.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';

const PHRASES = {
  changed: 'refreshChanged',
  stopped: 'refreshStopped',
  unchanged: 'refreshUnchanged',
  unreachable: 'refreshUnreachable',
  'not-possible': 'refreshNotPossible',
} as const;

/** Asks the server now, for a customer who has just paid. Its answer takes a line of its own in a row of buttons. */
export function RefreshButton({ onValid }: { onValid?(): void }): ReactElement | null {
  const { bridge, product, result } = useSession();
  const { strings, fill } = useText();
  const { run, busy, error } = useAction();
  const [outcome, setOutcome] = useState<keyof typeof PHRASES>();
  const place = useRef<HTMLDivElement>(null);
  // In a small window it would be below the fold.
  useEffect(() => void place.current?.scrollIntoView({ block: 'nearest' }), [busy]);

  const address = product?.serverUrl;
  const license = result?.license;
  if (!address || !bridge.refresh || !license || license.terms.trial || result.reason === 'wrong-machine') return null;

  async function check(): Promise<void> {
    setOutcome(undefined);
    const answer = await bridge.refresh?.();
    setOutcome(answer?.outcome === 'changed' && !answer.result.valid ? 'stopped' : answer?.outcome);
    if (answer?.result.valid) onValid?.();
  }

  const message = busy ? strings.waiting : (error ?? (outcome && fill(PHRASES[outcome], { address })));
  const failed = error !== undefined || outcome === 'unreachable' || outcome === 'not-possible';
  return (
    <>
      <Button data-keyseal="refresh" busy={busy} onClick={() => run(check)}>
        {result.reason === 'clock-rolled-back' ? strings.checkDate : strings.checkRenewal}
      </Button>
      {message && (
        <div ref={place} className="ks-own-line" data-keyseal="refreshed">
          <Notice tone={failed ? 'warning' : 'info'}>{message}</Notice>
        </div>
      )}
    </>
  );
}
