import { KeysealError } from '@keyseal/licensing';
import type { FieldDefinitions, MessageId, Reason } from '@keyseal/licensing';
import type { IssuedLicense } from '@keyseal/licensing/issuing';
import type { Locator, Page } from 'playwright';
import { namesMachine } from './vendor.js';
import type { TestOrder, TestVendor } from './vendor.js';

/**
 * `reason` is `error` when the license could not be stored. `message` is what the user reads. A product key that got
 * no license has the reason `not-activated`, and a `messageId` that says why.
 */
export type EntryOutcome =
  { accepted: true } | { accepted: false; reason: Reason | 'error'; message: string; messageId?: MessageId };

// The controls mark their parts, so that these helpers work in every language and wording.
function part(scope: Page | Locator, name: string): Locator {
  return scope.locator(`[data-keyseal="${name}"]`);
}

/** The state of the app's license, once it is checked: `ok`, `trial`, `not-activated` and so on. */
export async function licenseReason(page: Page): Promise<Reason | 'error'> {
  const marker = page.locator('[data-keyseal="state"][data-reason]');
  return (await marker.getAttribute('data-reason')) as Reason | 'error';
}

/** Brings up the activation form, unless it is open, by a `LicenseButton`, `LicenseBanner` or locked `Feature`. */
export async function openActivationForm(page: Page): Promise<Locator> {
  await licenseReason(page);
  const form = part(page, 'form');
  const replace = part(page.locator('dialog'), 'replace');
  if (!(await form.or(replace).isVisible())) await part(page, 'open').first().click();
  await form.or(replace).waitFor();
  if (await replace.isVisible()) await replace.click();
  await form.waitFor();
  return form;
}

/** The UID that the activation form shows. */
export async function readUid(page: Page): Promise<string> {
  const form = await openActivationForm(page);
  return part(form, 'uid').filter({ hasText: /\S/ }).innerText();
}

/** The app's activation request. It leaves the clipboard alone, which tests that run side by side share. */
export async function readRequest(page: Page): Promise<string> {
  await licenseReason(page);
  return page.evaluate<string>('window.keyseal.request()');
}

/** Pastes a license or key and presses Activate. If it is accepted, closes the dialog, and with it the ready-made window. */
export async function enterLicense(page: Page, text: string): Promise<EntryOutcome> {
  const form = await openActivationForm(page);
  const refusal = part(form, 'refusal');
  const done = part(page, 'done');
  await part(form, 'license').fill(text);
  await part(form, 'activate').click();
  await refusal.or(done).waitFor();
  if (await refusal.isVisible()) {
    const reason = (await refusal.getAttribute('data-reason')) as Reason;
    const why = reason === 'not-activated' && { messageId: (await refusal.getAttribute('data-message')) as MessageId };
    return { accepted: false, reason, message: await refusal.innerText(), ...why };
  }
  await done.click().catch((error: unknown) => {
    if (!page.isClosed()) throw error;
  });
  return { accepted: true };
}

/**
 * Issues a license for the running app, from its activation request unless `order` says otherwise, and enters it as
 * a user would. `page` holds `ActivationDialog`, or is the ready-made window. Throws `license-refused`.
 *
 * @example
 * await activateApp(await app.firstWindow(), vendor, { fields: { Export: true } });
 */
export async function activateApp<Fields extends FieldDefinitions>(
  page: Page,
  vendor: TestVendor<Fields>,
  order: TestOrder<Fields> = {},
): Promise<IssuedLicense<Fields>> {
  const machine = order.volume || namesMachine(order) ? {} : { request: await readRequest(page) };
  const issued = await vendor.issue({ ...order, ...machine });
  const outcome = await enterLicense(page, issued.text);
  if (outcome.accepted) return issued;
  const advice = outcome.reason === 'untrusted' ? "Build the app with the test vendor's certificate." : outcome.message;
  throw new KeysealError('license-refused', `The app refused the license (${outcome.reason}). ${advice}`);
}
