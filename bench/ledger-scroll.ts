// Scrolls the issuer's ledger of a million licenses, and times every frame, the fetching of further pages included.
import { openDesk } from '@keyseal/desk';
import { computeUid } from '@keyseal/licensing';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchApp } from '../e2e/support/app.js';
import { ROOT } from '../scripts/lib/run.mjs';
import { fillLedger } from './fill-ledger.js';
import { median, report } from './measure.js';

const ROWS = 1_000_000;
const FRAMES = 1200;
// Two rows a frame: about seven windowfuls a second.
const PIXELS_PER_FRAME = 100;
const FRAME_MS = 1000 / 60;

const product = { appName: 'Studio', licenseClass: 'StudioLicense', fields: { Export: { type: 'boolean' } } };

function rowOf(number) {
  const uid = computeUid(product.appName, { boardSerial: `B${number}` });
  return {
    uid,
    sale: {
      order: `PO-${number}`,
      customer: `Customer ${number}`,
      email: `buyer${number}@example.com`,
      expires: '2040-06-30',
    },
  };
}

/** Runs in the page. */
async function scroll({ frames, step }) {
  const grid = document.querySelector('[role=grid]');
  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(resolve));
  const seen = { times: [], mostRows: 0, stalls: 0, lastRow: 0 };
  let before = await nextFrame();
  for (let frame = 1; frame <= frames; frame += 1) {
    const wanted = grid.scrollTop + step;
    grid.scrollTop = wanted;
    if (grid.scrollTop < wanted - 1) seen.stalls += 1;
    const now = await nextFrame();
    seen.times.push(now - before);
    before = now;
    const rows = grid.querySelector('[role=rowgroup]').children;
    seen.mostRows = Math.max(seen.mostRows, rows.length);
    seen.lastRow = Number(rows[rows.length - 1].ariaRowIndex);
  }
  return seen;
}

async function measure(home) {
  const data = join(home, 'keyseal');
  const desk = await openDesk({ home: data, ledgerUrl: '' });
  await desk.products.save(product);
  await desk.keyring.createKey({ name: 'Bench', password: '', products: [product.appName] });
  await fillLedger(data, product, ROWS, rowOf);
  const { total } = await desk.ledger.overview();
  await desk.close();

  const { page, close } = await launchApp({
    folder: join(ROOT, 'apps/issuer/dist'),
    home,
    env: { KEYSEAL_LEDGER: '' },
  });
  try {
    await page.getByRole('button', { name: 'Ledger' }).click();
    await page.getByRole('grid').waitFor();
    return { total, ...(await page.evaluate(scroll, { frames: FRAMES, step: PIXELS_PER_FRAME })) };
  } finally {
    await close();
  }
}

async function main() {
  const home = mkdtempSync(join(tmpdir(), 'keyseal-bench-'));
  try {
    const { total, times, mostRows, stalls, lastRow } = await measure(home);
    const slow = times.toSorted((left, right) => left - right)[Math.floor(times.length * 0.95)];
    report('Licenses in the ledger', total.toLocaleString('en'));
    report(`Rows scrolled past in ${FRAMES} frames, with no GPU`, lastRow.toLocaleString('en'));
    report('Frame time, median', `${median(times).toFixed(1)} ms`, 'one frame at 60 Hz', median(times) < FRAME_MS + 1);
    report('Frame time, 95th percentile', `${slow.toFixed(1)} ms`, 'two frames', slow < 2 * FRAME_MS + 1);
    report('Frame time, longest', `${Math.max(...times).toFixed(1)} ms`);
    report('Frames that waited for rows', String(stalls), 'none', stalls === 0);
    report('Rows in the page, at most', String(mostRows), 'under 50', mostRows < 50);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

void main();
