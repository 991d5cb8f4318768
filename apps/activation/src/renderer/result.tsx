import type { BridgeError } from '@keyseal/electron/bridge';
import { Button, CopyButton, Feature, Notice, useAction, useLicense, useText } from '@keyseal/react';
import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import type { Preview } from '../main/channels.js';
import type { Job } from '../main/work.js';
import { featureOf } from '../tools.js';
import { useWords } from './words.js';

const TYPING_PAUSE_MS = 150;
const MENDED_BY_A_LICENSE = ['secret-missing', 'device-key-lost', 'device-key-locked', 'secret-mismatch'];

export function ResultPane({ tool, text }: Job): ReactElement {
  const words = useWords();
  const { product, license } = useLicense();
  // A new license may open what the last one could not.
  const result = <Result key={`${tool} ${tool === 'mask' && license?.id}`} tool={tool} text={text} />;
  return (
    <section className="ks-card ks-stack result" aria-label={words.result}>
      <h2 className="ks-heading">{words[tool]}</h2>
      {tool === 'tidy' ? result : <Feature name={product && featureOf(product, tool)}>{result}</Feature>}
    </section>
  );
}

function Result({ tool, text }: Job): ReactElement | null {
  const words = useWords();
  const { strings, fill } = useText();
  const saving = useAction();
  const [path, setPath] = useState<string>();
  const { preview, error } = usePreview({ tool, text });
  if (!text.trim()) return <p className="ks-muted">{words.empty}</p>;
  if (error) return <Failure error={error} />;
  if (!preview) return null;

  const { content, partial } = preview;
  const save = (): void => saving.run(async () => setPath(await window.workbench.save({ tool, text })));
  return (
    <>
      <div className="output ks-focusable" tabIndex={0} role="group" aria-label={words[tool]} data-output={tool}>
        {typeof content === 'string' ? (
          <pre className="ks-mono">{content}</pre>
        ) : (
          <Grid titles={tool === 'statistics' ? words.statisticsTitles : content[0]} rows={content.slice(1)} />
        )}
      </div>
      <div className="ks-row">
        <CopyButton onCopy={() => window.workbench.copy({ tool, text })} />
        <Button icon="save" busy={saving.busy} onClick={save}>
          {strings.save}
        </Button>
        <p role="status" className={saving.error ? 'ks-error' : 'ks-hint'}>
          {saving.error ?? (path ? fill('saved', { path }) : partial && words.partial)}
        </p>
      </div>
    </>
  );
}

function usePreview({ tool, text }: Job): { preview?: Preview; error?: BridgeError } {
  const [outcome, setOutcome] = useState<{ preview?: Preview; error?: BridgeError }>({});
  const [firstText] = useState(text);
  useEffect(() => {
    let current = true;
    const ask = (): void =>
      void window.workbench.preview({ tool, text }).then(
        (preview) => current && setOutcome({ preview }),
        (error: BridgeError) => current && setOutcome({ error }),
      );
    const timer = setTimeout(ask, text === firstText ? 0 : TYPING_PAUSE_MS);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [tool, text, firstText]);
  return outcome;
}

function Failure({ error }: { error: BridgeError }): ReactElement {
  const { strings, explainError } = useText();
  const { openDialog } = useLicense();
  const action = MENDED_BY_A_LICENSE.includes(error.code) && (
    <Button onClick={() => openDialog('activate')}>{strings.replaceLicense}</Button>
  );
  return (
    <Notice tone="warning" action={action}>
      {explainError(error)}
    </Notice>
  );
}

function Grid({ titles = [], rows }: { titles?: string[]; rows: string[][] }): ReactElement {
  return (
    <table>
      <thead>
        <tr>{titles.map((title, column) => (title ? <th key={column}>{title}</th> : <td key={column} />))}</tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index}>
            {row.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
