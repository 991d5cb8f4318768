import { useEffect, useState } from 'react';

export interface Answer<Value> {
  value?: Value;
  error?: unknown;
}

/** The host's answer to the latest question. The one before stays until it comes, so that typing does not flicker. */
export function useAnswer<Question, Value>(
  question: Question | undefined,
  ask: (question: Question) => Promise<Value>,
): Answer<Value> {
  const [answer, setAnswer] = useState<Answer<Value>>({});
  useEffect(() => {
    if (question === undefined) return setAnswer({});
    let current = true;
    ask(question).then(
      (value) => current && setAnswer({ value }),
      (error: unknown) => current && setAnswer({ error }),
    );
    return () => void (current = false);
  }, [question, ask]);
  return question === undefined ? {} : answer;
}
