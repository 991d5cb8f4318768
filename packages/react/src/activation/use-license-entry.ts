import type { ShownResult } from '@keyseal/licensing/bridge';
import { KeysealError } from '@keyseal/licensing/model';
import type { MessageId, RefusedResult } from '@keyseal/licensing/model';
import { useState } from 'react';
import type { DragEvent, HTMLAttributes } from 'react';
import { useAction } from '../controls/use-action.js';
import { useSession } from '../license/context.js';
import { useText } from '../strings/context.js';

// Well past what the verifier takes, so that it still gives the verdict, and a dropped video is not read whole.
const DROP_BYTES = 4 * 1024 * 1024;

/** Why a try activated nothing. */
export interface Refusal extends Pick<RefusedResult, 'computers' | 'movesLeft'> {
  reason: string;
  messageId?: MessageId;
  message: string;
  /** Good news: the license is stored, and starts later. */
  kept?: boolean;
}

export interface LicenseEntry {
  text: string;
  busy: boolean;
  dropping: boolean;
  refusal: Refusal | undefined;
  type(text: string): void;
  submit(): void;
  openFile(): void;
  /** Takes the seat of one of the refusal's computers. */
  move(computerId: string): void;
  /** Sends the last text or file again. */
  retry(): void;
  dropHandlers: Pick<HTMLAttributes<HTMLElement>, 'onDragOver' | 'onDragLeave' | 'onDrop'>;
}

type Attempt = () => Promise<ShownResult | undefined>;

/** The three ways to hand in a license or a product key: typed or pasted, opened, and dropped. */
export function useLicenseEntry(onAccepted: () => void): LicenseEntry {
  const { bridge, valid, product } = useSession();
  const { strings, explainResult, fill, date } = useText();
  const action = useAction();
  const [text, setText] = useState('');
  const [dropping, setDropping] = useState(false);
  const [refused, setRefused] = useState<{ result: ShownResult; attempt: Attempt }>();

  function run(attempt: Attempt): void {
    setRefused(undefined);
    action.run(async () => {
      const result = await attempt();
      if (result?.messageId === 'kept-for-later') setText('');
      if (result?.valid) onAccepted();
      else if (result) setRefused({ result, attempt });
    });
  }

  function wordsFor(result: ShownResult): string {
    const { messageId, license } = result;
    const starts = messageId === 'kept-for-later' && valid && license?.terms.starts;
    if (starts) return fill('upcomingNotice', { starts: date(starts) });
    const wantsKey = product?.serverUrl && (messageId === 'empty' || messageId === 'not-a-license');
    return wantsKey ? strings.keyMissing : explainResult(result);
  }

  const explain = (result: ShownResult): Refusal => ({
    ...result,
    message: wordsFor(result),
    kept: result.messageId === 'kept-for-later',
  });

  const holdsFiles = (event: DragEvent): boolean => event.dataTransfer.types.includes('Files');
  const failure = action.error === undefined ? undefined : { reason: 'error', message: action.error };

  return {
    text,
    dropping,
    busy: action.busy,
    refusal: refused ? explain(refused.result) : failure,
    type(typed) {
      setText(typed);
      setRefused(undefined);
      action.clear();
    },
    submit: () => run(() => bridge.activate(text)),
    openFile: () => run(() => bridge.activateFromFile()),
    move: (computerId) => run(async () => bridge.moveSeat?.(computerId)),
    retry: () => refused && run(refused.attempt),
    dropHandlers: {
      onDragOver(event) {
        if (!holdsFiles(event)) return;
        event.preventDefault();
        setDropping(true);
      },
      onDragLeave: () => setDropping(false),
      onDrop(event) {
        setDropping(false);
        const [file] = event.dataTransfer.files;
        if (!file) return;
        event.preventDefault();
        event.stopPropagation();
        run(async () => bridge.activate(await bytesOf(file)));
      },
    },
  };
}

async function bytesOf(file: File): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.slice(0, DROP_BYTES).arrayBuffer());
  } catch (cause) {
    throw new KeysealError('drop-unreadable', 'The dropped file cannot be read.', { cause });
  }
}
