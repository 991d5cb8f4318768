// A customer's life with one computer, in any order. Two things must hold after every step: an honest customer keeps
// the best license that they were given, and a license that was given up never works again in that account.
import { parseReceipt } from '@keyseal/licensing/issuing';
import fc from 'fast-check';
import { rmSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { backUp, computer, date, day, waitingCheck } from './activation-support.js';
import { issue } from './support.js';

// Flushing to the disk would take most of the time, and no power is cut here.
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return { ...real, open: async (...given) => Object.assign(await real.open(...given), { sync: async () => {} }) };
});

const MINUTE = 1 / 1440;
const TERM_DAYS = 30;
const failing = { hardware: () => Promise.reject(new Error('WMI hangs')) };

/** `seat` holds the licenses entered since the last deactivation, oldest first, with their first and last days. */
const newModel = () => ({ today: 0, seat: [], givenUp: [], receipt: undefined, issued: 0 });

// A date begins 26 hours before noon in UTC somewhere, and ends 24 hours after it.
const works = ({ starts, expires }, today) => today >= starts - 26 / 24 && today < expires + 1;
const bestOf = ({ seat, today }) => seat.findLast((license) => works(license, today));

function expectBest(model, result) {
  expect(result.valid ? result.license.id : undefined).toBe(bestOf(model)?.id);
}

async function expectInvariants(model, { pc }) {
  expectBest(model, await pc.start().check());
  expect(await pc.start().lastReceipt()).toBe(model.receipt);
  for (const { text } of model.givenUp.slice(-2)) expect((await pc.start().activate(text)).reason).toBe('deactivated');
}

const command = (name, check, step) => ({
  check,
  toString: () => name,
  async run(model, real) {
    // Never exactly on the edge of a day, and no two licenses in one moment.
    model.today += 7 * MINUTE;
    real.pc.setClock(day(model.today));
    await step(model, real);
    await expectInvariants(model, real);
  },
});
const always = () => true;
const licensed = ({ seat }) => seat.length > 0;

async function sell(model, { pc, volume }, early) {
  const from = Math.max(Math.floor(model.today), model.seat.at(-1)?.expires ?? 0);
  const license = { id: `L${(model.issued += 1)}`, starts: early ? from + 3 : -9, expires: from + TERM_DAYS, slips: 0 };
  const terms = { starts: date(license.starts), expires: date(license.expires) };
  const text = await issue({ id: license.id, volume, terms, createdAt: pc.now });
  model.seat.push({ ...license, text });
  expect((await pc.start().activate(text)).messageId).toBe(early ? 'kept-for-later' : 'ok');
}

const folderIndexes = fc.subarray([0, 1, 2], { minLength: 1, maxLength: 2 });
const foldersOf = ({ dataDir, backupDirs }) => [dataDir, ...backupDirs];

const COMMANDS = [
  fc.constant(command('activate', ({ seat }) => seat.length === 0, sell)),
  fc.boolean().map((early) => command(`renew early=${early}`, always, (model, real) => sell(model, real, early))),
  fc.nat(9).map((index) =>
    command(`paste old mail ${index}`, always, async ({ seat, givenUp }, { pc }) => {
      const mails = [...givenUp, ...seat];
      await pc.start().activate(mails[index % mails.length]?.text ?? '');
    }),
  ),
  fc.constant(
    command('deactivate', licensed, async (model, { pc }) => {
      model.receipt = await pc.start().deactivate();
      expect(parseReceipt(model.receipt).licenseId).toBe(model.seat.at(-1).id);
      model.givenUp.push(...model.seat.splice(0).filter((license) => license.expires + 1 > model.today));
    }),
  ),
  fc
    .constantFrom(1, 1, 5, 20, 35)
    .map((days) => command(`wait ${days} days`, always, (model, { pc }) => pc.setClock(day((model.today += days))))),
  fc.constant(
    command('back up', always, (_, real) => (real.backups = foldersOf(real.pc).map((folder) => backUp(folder)))),
  ),
  folderIndexes.map((indexes) =>
    command(`restore ${indexes}`, always, (_, { backups }) => indexes.forEach((index) => backups?.[index]())),
  ),
  folderIndexes.map((indexes) =>
    command(`delete ${indexes}`, always, (_, { pc }) => {
      for (const index of indexes) rmSync(foldersOf(pc)[index], { recursive: true, force: true });
    }),
  ),
  fc.constant(
    command('second installation', always, async (model, { pc }) =>
      expectBest(model, await pc.start({ dataDir: `${pc.dataDir}-second` }).check()),
    ),
  ),
  fc.constant(
    command('second process waits, or goes on', always, async (_, real) => {
      real.finish = real.finish ? void (await real.finish()) : await waitingCheck(real.pc);
    }),
  ),
  fc.constant(
    command('renew beside three checks', always, (model, real) =>
      Promise.all([real.pc.reason(), sell(model, real), real.pc.reason(), real.pc.reason()]),
    ),
  ),
  fc
    .constantFrom(-29 * 365, 69 * 365)
    .map((days) => command(`clock slips by ${days} days`, always, (model, real) => slip(model, real, days))),
  fc.constantFrom(10, 400).map((days) =>
    command(
      `clock slips ahead by ${days} days`,
      // A third slip is not forgiven, so the customer asks for a fresh license first.
      (model) =>
        bestOf(model)?.slips < 2 && bestOf(model).expires > model.today + 1 && bestOf(model) === model.seat.at(-1),
      (model, real) => ((bestOf(model).slips += 1), slip(model, real, days)),
    ),
  ),
  fc.constant(
    command('probe fails', licensed, async (_, { pc, volume }) => {
      const { valid } = await pc.start(failing).check();
      if (!volume) expect(valid).toBe(false);
      await expect(pc.start(failing).deactivate()).rejects.toThrow();
    }),
  ),
];

async function slip(model, { pc }, days) {
  pc.setClock(day(model.today + days));
  const { valid, license } = await pc.start().check();
  expect(model.givenUp.map(({ id }) => id)).not.toContain(valid && license.id);
  pc.setClock(day(model.today));
}

it('keeps the best license and never takes back one that was given up', async () => {
  const lives = fc.commands(COMMANDS, { maxCommands: 40, size: 'max' });
  const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / 5);
  await fc.assert(
    fc.asyncProperty(fc.boolean(), lives, async (volume, commands) => {
      const real = { pc: computer(), volume };
      await fc.asyncModelRun(() => ({ model: newModel(), real }), commands);
      await real.finish?.();
    }),
    { numRuns },
  );
});
