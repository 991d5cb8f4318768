import { fillMessage } from '@keyseal/licensing/model';
import { Button, LicenseBanner, LicenseButton, Notice, Page, TextField, useAction, useText } from '@keyseal/react';
import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import type { Settings } from '../main/settings.js';
import type { Tool } from '../tools.js';
import { ResultPane } from './result.js';
import { ToolList } from './tool-list.js';
import { useWords } from './words.js';

const SAMPLE = `Order,City,Contact,Total
1001,Lisbon,orders@example.com,249.5
1002,  Osaka ,+1 202 555 0143,80
1002,Osaka,+1 202 555 0143,80
1003,Nairobi,shop@example.org,1320
1004,Quito,,45.5
`;

export function App(): ReactElement {
  const words = useWords();
  const { language } = useText();
  const opening = useAction();
  const [text, setText] = useState(SAMPLE);
  const [tool, setTool] = useState<Tool>('tidy');
  const [settings, setSettings] = useState<Settings>();

  useEffect(() => void window.workbench.settings().then(setSettings), []);
  useEffect(() => void (document.documentElement.lang = language), [language]);

  const open = (): void => opening.run(async () => setText((await window.workbench.open()) ?? text));
  const limit = settings && fillMessage(words.rowLimit, { count: settings.maxRows.toLocaleString(language) });

  return (
    <Page className="workbench">
      <header>
        <h1>{document.title}</h1>
        <LicenseButton />
      </header>
      <main>
        <LicenseBanner />
        {settings?.refusal && <Notice tone="danger">{words.badConfig}</Notice>}
        <div className="panes">
          <ToolList chosen={tool} onChoose={setTool} />
          <div className="work">
            <div className="ks-card ks-stack">
              <TextField
                mono
                label={words.data}
                rows={7}
                wrap="off"
                value={text}
                error={opening.error}
                onChange={setText}
              />
              <div className="ks-row">
                <p className="ks-hint ks-grow">
                  {words.dataHint} {limit}
                </p>
                <Button icon="file" busy={opening.busy} onClick={open}>
                  {words.open}
                </Button>
              </div>
            </div>
            <ResultPane tool={tool} text={text} />
          </div>
        </div>
      </main>
    </Page>
  );
}
