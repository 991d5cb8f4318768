import { useCallback, useEffect, useState } from 'react';
import { Failure } from '../parts/hooks.js';
import type { Loaded } from '../parts/hooks.js';

/** Like `useLoaded`, and again and again: the background, the server and colleagues all move mail along. */
export function useLive<Value>(load: () => Promise<Value>, everyMs = 1000): Loaded<Value> & { reload(): void } {
  const [outcome, setOutcome] = useState<{ value?: Value; error?: unknown }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    const stop = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    async function poll(): Promise<void> {
      const settled = await load().then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      );
      if (stop.signal.aborted) return;
      setOutcome(settled);
      timer = setTimeout(() => void poll(), 'error' in settled ? everyMs * 5 : everyMs);
    }
    void poll();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [load, everyMs, round]);
  const reload = useCallback(() => setRound((last) => last + 1), []);
  return { value: outcome.value, failure: outcome.error ? <Failure error={outcome.error} /> : undefined, reload };
}
