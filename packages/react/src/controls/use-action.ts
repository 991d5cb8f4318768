import { useState } from 'react';
import { useText } from '../strings/context.js';

export interface Action {
  busy: boolean;
  /** Why the latest run failed, in the user's language. */
  error: string | undefined;
  run(work: () => unknown): void;
  clear(): void;
}

/** Runs a button's work, and keeps whether it is running and why it failed. */
export function useAction(): Action {
  const { explainError } = useText();
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<{ cause: unknown }>();
  return {
    busy,
    error: failure && explainError(failure.cause),
    clear: () => setFailure(undefined),
    run(work) {
      setBusy(true);
      setFailure(undefined);
      new Promise((resolve) => resolve(work())).catch((cause) => setFailure({ cause })).finally(() => setBusy(false));
    },
  };
}
