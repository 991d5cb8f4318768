import { Button, Notice, useAction, useText } from '@keyseal/react';
import type { Tone } from '@keyseal/react';
import { useEffect, useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { useDesk } from '../desk.js';

/** A text is good news; nothing means that there is nothing to say. */
export type News = string | { tone: Tone; text: ReactNode } | undefined | void;

export interface Task {
  busy: boolean;
  run(work: () => Promise<News> | News): void;
  /** How the latest run ended. */
  notice: ReactNode;
}

/** Runs a button's work and tells its outcome. */
export function useTask(): Task {
  const { run, busy, error } = useAction();
  const [news, setNews] = useState<News>();
  const shown = error
    ? ({ tone: 'danger', text: error } as const)
    : typeof news === 'string'
      ? ({ tone: 'success', text: news } as const)
      : news;
  return {
    busy,
    notice: shown ? <Notice tone={shown.tone}>{shown.text}</Notice> : undefined,
    run(work) {
      setNews(undefined);
      run(async () => setNews(await work()));
    },
  };
}

export interface Loaded<Value> {
  value?: Value;
  /** The reason that there is no value, with a button to try again. */
  failure?: ReactElement;
}

/** Loads again whenever `load` or the desk changes. The value before stays meanwhile. */
export function useLoaded<Value>(load: () => Promise<Value>): Loaded<Value> {
  const { revision } = useDesk();
  const [outcome, setOutcome] = useState<{ value?: Value; error?: unknown }>({});
  useEffect(() => {
    const stop = new AbortController();
    const settle = (settled: typeof outcome): unknown => stop.signal.aborted || setOutcome(settled);
    load().then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error }),
    );
    return () => stop.abort();
  }, [load, revision]);
  return outcome.error ? { failure: <Failure error={outcome.error} /> } : outcome;
}

export function Failure({ error }: { error: unknown }): ReactElement {
  const { refresh } = useDesk();
  return (
    <Notice tone="danger" action={<Button onClick={() => void refresh()}>Try again</Button>}>
      {useText().explainError(error)}
    </Notice>
  );
}

/** `value`, once it has stopped changing. */
export function useSettled<Value>(value: Value, milliseconds = 150): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), milliseconds);
    return () => clearTimeout(timer);
  }, [value, milliseconds]);
  return settled;
}

export type OpenDialog = (draw: (close: () => void) => ReactElement) => void;

/** A place for one dialog at a time, and the function that opens one there. */
export function useDialog(): [ReactNode, OpenDialog] {
  const [dialog, setDialog] = useState<ReactElement>();
  const open: OpenDialog = (draw) => {
    // A dialog that has opened its successor must not close that one.
    const drawn: ReactElement = draw(() => setDialog((current) => (current === drawn ? undefined : current)));
    setDialog(drawn);
  };
  return [dialog, open];
}
