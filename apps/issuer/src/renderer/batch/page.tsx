import type { BatchProgress, BatchResult } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, Notice } from '@keyseal/react';
import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import type { Picked, ResultOf } from '../../api.js';
import { api, bridge } from '../bridge.js';
import { useDesk } from '../desk.js';
import { NeedsKey, NeedsProduct } from '../issue/needs.js';
import { MailSoldButtons } from '../mail/sold.js';
import { bytesOf, DropZone } from '../parts/drop.js';
import { useTask } from '../parts/hooks.js';
import { CurrentProduct } from '../parts/inputs.js';
import { Card, Empty, Facts, Screen } from '../parts/layout.js';
import { useOwnProduct } from '../parts/use-own-product.js';
import type { OwnProduct } from '../parts/use-own-product.js';
import { counted, numeral } from '../words.js';
import { Preview } from './preview.js';
import type { Sheet } from './preview.js';

const SHEET_MEGABYTES = 64;

export function BatchPage(): ReactElement {
  const [sheet, setSheet] = useState<Sheet>();
  const own = useOwnProduct(sheet !== undefined);
  return own.product ? <Batch {...{ own, sheet, setSheet }} product={own.product} /> : <NeedsProduct title="Batch" />;
}

interface BatchProps {
  own: OwnProduct;
  product: ProductDefinition;
  sheet?: Sheet;
  setSheet: (sheet: Sheet) => void;
}

function Batch({ own, product, sheet, setSheet }: BatchProps): ReactElement {
  const { refresh } = useDesk();
  const { run, notice } = useTask();
  const [running, setRunning] = useState(false);
  const [finished, setFinished] = useState<{ result: ResultOf<'runBatch'>; folder: Picked }>();

  function begin(name: string, content: Sheet['content']): void {
    setSheet({ name, content, options: {} });
    setFinished(undefined);
  }
  const choose = (): void => run(() => api.pick('sheet').then((file) => file && begin(file.name, file.id)));
  const drop = (file: File): void =>
    run(async () => (running ? undefined : begin(file.name, await bytesOf(file, SHEET_MEGABYTES))));

  async function issue(): Promise<void> {
    const folder = await api.pick('folder');
    if (!folder) return;
    setRunning(true);
    try {
      setFinished({ folder, result: await api.runBatch(folder.id) });
    } finally {
      setRunning(false);
      await refresh();
    }
  }

  const another = <Button onClick={choose}>Choose another sheet…</Button>;
  return (
    <Screen
      title="Batch"
      lead="A license for each row with a UID, and an order for each row without one."
      actions={!running && <CurrentProduct own={own} />}
    >
      <NeedsKey product={product} />
      {notice}
      <DropZone onFile={drop}>
        {!sheet ? (
          <Empty
            title="Drop an order sheet here"
            lead="An export from Stripe, Paddle, Shopify, Gumroad or WooCommerce, or your own CSV, xlsx or ods file with titles such as UID, Customer, Email, Order, Edition and Expires. Without UIDs, add Seats to make orders. Nothing is issued until you have seen the preview."
            actions={
              <Button variant="primary" onClick={choose}>
                Choose a sheet…
              </Button>
            }
          />
        ) : running ? (
          <Progress name={sheet.name} />
        ) : finished ? (
          <Card title={sheet.name} actions={another}>
            <Outcome {...finished.result} />
            <div className="ks-row">
              <Button autoFocus onClick={() => run(() => api.showFolder(finished.folder.id))}>
                Open the folder
              </Button>
              <MailSoldButtons sold={finished.result.sold} />
              {finished.result.cancelled && <Button onClick={() => setFinished(undefined)}>Go on with the rest</Button>}
            </div>
          </Card>
        ) : (
          <Card title={sheet.name} actions={another}>
            <Preview product={product} sheet={sheet} onChange={setSheet} onIssue={() => run(issue)} />
          </Card>
        )}
      </DropZone>
    </Screen>
  );
}

function Progress({ name }: { name: string }): ReactElement {
  const [progress, setProgress] = useState<BatchProgress>();
  const [stopping, setStopping] = useState(false);
  useEffect(() => bridge.onBatchProgress(setProgress), []);
  const cancel = (
    <Button autoFocus busy={stopping} onClick={() => void api.cancelBatch().then(() => setStopping(true))}>
      Cancel
    </Button>
  );
  const text = progress ? `${numeral(progress.done)} of ${counted(progress.total, 'row')}` : 'Checking the rows…';
  return (
    <Card title={name} lead={stopping ? 'Stopping…' : text} actions={cancel}>
      <progress aria-label="Rows done" max={progress?.total} value={progress?.done} />
    </Card>
  );
}

function Outcome({
  total,
  issued,
  alreadyIssued,
  restored,
  skipped,
  orders,
  cancelled,
  resultSheet,
}: BatchResult): ReactElement {
  const done = issued + alreadyIssued + (orders ? orders.created + orders.existing : 0);
  const news = [
    (issued + alreadyIssued > 0 || !orders) && `Issued ${counted(issued, 'license')}.`,
    orders && `Created ${counted(orders.created, 'order')}.`,
  ].filter(Boolean);
  return (
    <>
      <Notice tone={cancelled ? 'warning' : 'success'}>
        {cancelled
          ? `Cancelled after ${numeral(done)} of ${counted(Math.max(done, total - skipped), 'row')}. Running the sheet again issues only the rest.`
          : news.join(' ')}
      </Notice>
      <Facts
        rows={[
          ['Issued before', alreadyIssued > 0 && numeral(alreadyIssued)],
          ['Orders made before', orders && orders.existing > 0 && numeral(orders.existing)],
          ['Files written again', restored > 0 && numeral(restored)],
          ['Skipped', skipped > 0 && counted(skipped, 'row')],
          ['Result sheet', resultSheet],
        ]}
      />
    </>
  );
}
