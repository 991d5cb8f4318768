// What vendors wrote against the first release: whole tables of strings, and bridges of their own.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderToStaticMarkup } from 'react-dom/server';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../../../test/support/doc-samples.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { ActivationForm } from '../src/activation/form.js';
import { SessionContext } from '../src/license/context.js';
import { LicensePanel } from '../src/license/panel.js';

const PHRASES = `cancel close done retry copy copied save saved mail activateTitle replaceTitle replaceHint sendStep uid
  uidOfComputer copyUid checkCode checkCodeHint reading request requestHint requestIncomplete requestComplete
  copyRequest showRequest qrCode qrHint requestSubject receiptSubject mailHint pasteStep license
  licensePlaceholder openFile activate activated uncheckedTitle cancelTitle cancelLocked cancelUnchanged
  cancelConfirm cancelBack licenseTitle type typeSingle typeVolume typeTrial customer created starts expires
  never graceDays versions updatesUntil licenseId features included notIncluded daysLeft oneDayLeft lastDay
  trialBanner expiringBanner upcomingNotice enterLicense replaceLicense featureLocked featureNotIncluded
  featureNotInTrial deactivate deactivateTitle deactivateWarning deactivateConfirm receipt receiptTitle
  receiptHint showReceipt importList listImported`;
const RESULTS = `ok grace trial not-activated altered untrusted wrong-machine part-changed wrong-product expired
  expired-after-leap trial-ended trial-unsaved kept-for-later not-yet-valid version-not-covered updates-ended
  revoked deactivated clock-rolled-back newer-format field-misfit rejected empty not-a-license is-uid
  is-request is-receipt is-revocation-list end-missing start-missing malformed too-large hardware-unreadable`;
const CALLS =
  'state onState uid request activate activateFromFile deactivate lastReceipt importRevocationList copy save mail';

const members = (names, value) => names.split(/\s+/).map((name) => `'${name}': ${value}`);

test('a whole table and a bridge still compile', () => {
  const path = join(scratchFolder(), 'vendor.mts');
  const program = `
    import type { LicensingBridge } from '@keyseal/licensing/bridge';
    import type { Strings, StringsByLanguage } from '@keyseal/react';
    const fr: Strings = {
      ${members(PHRASES, "''")}, results: { ${members(RESULTS, "''")} }, errors: {}, fields: {}, categories: {},
    };
    export const strings: StringsByLanguage = { fr, it: { buy: 'Compra', results: { refunded: 'Rimborsato' } } };
    export const read: string[] = [fr.cancel, fr.results.expired];
    export const bridge: LicensingBridge = { ${members(CALLS, '() => null as never')} };
    // @ts-expect-error The types are really there.
    fr.cancle;`;
  writeFileSync(path, program);
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: expect.unreachable };
  const { options } = ts.getParsedCommandLineOfConfigFile(join(ROOT, 'tsconfig.json'), {}, host);
  const compiled = ts.createProgram([path], options);
  const faults = compiled.getSemanticDiagnostics(compiled.getSourceFile(path));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});

test('a bridge without the later calls gets no button that needs one', () => {
  const product = { appName: 'A', fields: {}, buyUrl: 'https://example.com', serverUrl: 'https://example.com' };
  const license = { type: 'Single', createdAt: '2040-01-01T00:00:00Z', fields: {}, terms: { expires: '2040-06-30' } };
  const result = { valid: false, reason: 'expired', message: 'Expired.', license };
  const partsWith = (bridge) =>
    renderToStaticMarkup(
      <SessionContext.Provider value={{ bridge, product, result }}>
        <ActivationForm product={product} />
        <LicensePanel />
      </SessionContext.Provider>,
    ).match(/(?<=data-keyseal=")(buy|portal|refresh|activate|replace)\b/g);

  expect(partsWith({})).toEqual(['activate', 'replace']);
  expect(partsWith({ openLink() {}, refresh() {} })).toEqual(expect.arrayContaining(['buy', 'portal', 'refresh']));
});
