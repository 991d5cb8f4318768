import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { paddleEvents as paddle, signedAsPaddle } from '../../../test/support/payments/paddle.js';
import { stripeEvents } from '../../../test/support/payments/stripe.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { startSmtp } from '../../../test/support/smtp.js';
import { shopAt, testShop, webhookOf } from './payments-support.js';
import { contentOf, onBothDatabases, product, testDesk } from './support.js';

const [JAN, FEB, MAR, APR, MAY] = ['2031-01-10', '2031-02-10', '2031-03-10', '2031-04-10', '2031-05-10'];
const stripe = stripeEvents();
const SUB = { product: 'Studio', order: 'sub_1' };
const bought = (id = 'cs_1', link = 'plink_pro', events = stripe) => events.session({ id, at: JAN, link });
const bill = (at, until, { price = 'basic', quantity = 1, subscription = 'sub_1', ...more } = {}) =>
  stripe.invoice({
    id: `in_${at}_${subscription}`,
    at,
    subscription,
    lines: [{ price, quantity, from: at, until }],
    ...more,
  });

function minutesLater(minutes) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + minutes * 60_000, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
}

onBothDatabases((newDesk) => {
  test('an event is stored first, and another process works on it', async () => {
    const options = await newDesk();
    const { desk, order } = await testShop(options);
    const event = bought();
    expect(await desk.payments.receive(webhookOf(event))).toEqual({ outcome: 'stored' });
    expect(await desk.payments.receive(webhookOf(event))).toEqual({ outcome: 'duplicate' });
    expect(await order('cs_1')).toBeUndefined();
    expect(await (await testDesk(options)).payments.work()).toEqual({ worked: 1, waiting: [] });
    expect(await order('cs_1')).toMatchObject({ seats: 2 });
    expect(await desk.payments.work()).toEqual({ worked: 0, waiting: [] });
  });

  test('a paid checkout whose invoice does not come is listed after a quarter of an hour', async () => {
    const { desk, send, order, waiting } = await testShop(await newDesk());
    vi.useFakeTimers({ toFake: ['Date'], now: bought().created * 1000, shouldAdvanceTime: true });
    await send(stripe.session({ id: 'cs_1', at: JAN, subscription: 'sub_1' }));
    await send(stripe.session({ id: 'cs_2', at: JAN, subscription: 'sub_2', status: 'unpaid' }));
    expect(await waiting()).toEqual([]);
    minutesLater(16);
    expect(await desk.payments.work()).toEqual({ worked: 1, waiting: ['no-invoice'] });
    await send(bill(JAN, FEB));
    expect([await waiting(), (await order('sub_1')).state]).toEqual([[], 'active']);
  });

  test('a price without an offer waits, beside the items that have one', async () => {
    const { desk, send, order, waiting, mails } = await testShop(await newDesk());
    const items = { viewer: 1, pri_new: 2, pri_mug: 1 };
    await send(paddle.customer(JAN), paddle.transaction({ id: 'txn_1', at: JAN, items }));
    expect(await waiting()).toEqual(['no-offer pri_new', 'no-offer pri_mug']);
    expect(await order('txn_1', 'Viewer')).toMatchObject({ state: 'active' });
    await expect(
      desk.offers.set({ provider: 'paddle', id: 'pri_new', product: 'Studio', edition: 'Gold' }),
    ).rejects.toMatchObject({ code: 'unknown-edition' });
    await desk.offers.set({ provider: 'paddle', id: ' pri_new ', product: 'Studio', edition: 'pro', seats: 3 });
    await desk.offers.ignore({ provider: 'paddle', id: 'pri_mug' });
    await desk.payments.work();
    expect(await order('txn_1')).toMatchObject({ edition: 'Pro', seats: 6 });
    expect(await waiting()).toEqual([]);
    expect(await mails()).toHaveLength(2);
  });

  test('a subscription that moves to a price without an offer keeps working', async () => {
    const { send, order, waiting } = await testShop(await newDesk());
    await send(bill(JAN, FEB), bill(FEB, MAR, { price: 'price_new' }));
    expect(await order('sub_1')).toMatchObject({ state: 'active', edition: 'Basic', expires: MAR });
    expect(await waiting()).toEqual(['no-offer price_new']);
  });

  test('an order that cannot be saved waits until its offer is mended', async () => {
    const { desk, send, order, waiting } = await testShop(await newDesk());
    await desk.products.save({ ...product, editions: { Basic: { Print: true } } }, { force: true });
    await send(bought());
    expect(await waiting()).toEqual(['order-refused']);
    await desk.offers.set({ provider: 'stripe', id: 'plink_pro', product: 'Studio', edition: 'Basic' });
    await desk.payments.work();
    expect(await order('cs_1')).toMatchObject({ edition: 'Basic' });
    expect(await waiting()).toEqual([]);
  });

  test('a changed, added or removed offer leaves sold orders alone', async () => {
    const { desk, send, order, waiting } = await testShop(await newDesk());
    await send(bill(JAN, FEB), stripe.session({ id: 'cs_2', at: JAN, link: 'plink_pro', subscription: 'sub_2' }));
    await send(bill(JAN, FEB, { subscription: 'sub_2', price: 'price_linked' }));
    for (const id of ['basic', 'price_linked'])
      await desk.offers.set({ provider: 'stripe', id, product: 'Viewer', seats: 9 });
    await send(bill(FEB, MAR), bill(FEB, MAR, { subscription: 'sub_2', price: 'price_linked' }));
    await desk.offers.remove({ provider: 'stripe', id: 'basic' });
    await send(bill(MAR, APR, { quantity: 2 }));
    expect(await order('sub_1')).toMatchObject({ state: 'active', edition: 'Basic', seats: 2, expires: APR });
    expect(await order('sub_2')).toMatchObject({ state: 'active', edition: 'Pro', seats: 2, expires: MAR });
    expect((await desk.orders.search({ product: 'Viewer' })).orders).toEqual([]);
    expect(await waiting()).toEqual([]);
  });

  test("the vendor's edits stay until the provider changes that very thing", async () => {
    const { desk, send, order, mails } = await testShop(await newDesk());
    await send(bill(JAN, FEB));
    const edits = { seats: 4, edition: 'Pro', customer: 'Acme', email: 'it@example.com' };
    await desk.orders.set({ ...SUB, ...edits, terms: { expires: APR } });
    await desk.orders.rename({ ...SUB, to: 'PO-7' });
    await send(bill(FEB, MAR));
    expect(await order('PO-7')).toMatchObject({ ...edits, expires: APR });
    await send(bill(APR, MAY, { quantity: 6, buyer: { name: 'Ada Lovelace', email: 'moved@example.com' } }));
    expect(await order('PO-7')).toMatchObject({ ...edits, seats: 6, email: 'moved@example.com', expires: MAY });
    expect(await order('sub_1')).toBeUndefined();
    expect(await mails()).toHaveLength(1);
  });

  test('a refund by hand outlasts a won dispute and a renewal, which is pointed out', async () => {
    const { desk, send, order, waiting } = await testShop(await newDesk());
    await send(bill(JAN, FEB));
    await desk.orders.refund(SUB);
    await send(...['needs_response', 'won'].map((status) => stripe.dispute(`in_${JAN}_sub_1`, JAN, status)));
    expect(await waiting()).toEqual([]);
    await send(bill(FEB, MAR));
    expect(await order('sub_1')).toMatchObject({ state: 'refunded' });
    expect(await waiting()).toEqual(['paid-but-closed']);
    await desk.payments.dismiss({ provider: 'stripe', id: 'sub_1' });
    await send(stripe.plan({ id: 'sub_1', at: FEB, items: { basic: 1 } }));
    expect(await waiting()).toEqual([]);
  });

  test('an order that the vendor has opened again stays open', async () => {
    const { desk, send, order } = await testShop(await newDesk());
    await send(bought(), stripe.dispute('cs_1', JAN, 'needs_response'));
    await desk.orders.set({ product: 'Studio', order: 'cs_1', state: 'active' });
    await send(stripe.dispute('cs_1', FEB, 'lost'));
    expect(await order('cs_1')).toMatchObject({ state: 'active' });
  });

  test('a missing address comes from the provider or the vendor, and a failed mail waits', async () => {
    const smtp = await startSmtp();
    onTestFinished(smtp.stop);
    const { desk, send, waiting } = await testShop({ ...(await newDesk()), ...smtp.deskOptions });
    for (const id of ['1', '2', '3']) {
      await send(paddle.transaction({ id: `txn_${id}`, at: JAN, items: { pro: 1 }, customer: `ctm_${id}` }));
    }
    expect(await waiting()).toEqual(['no-address', 'no-address', 'no-address']);
    await send(paddle.customer(JAN, { name: null, email: 'late@example.com' }, 'ctm_1'));
    await desk.orders.set({ product: 'Studio', order: 'txn_2', email: 'typed@example.com' });
    await desk.payments.retry({ provider: 'paddle', id: 'txn_3', email: 'gone@example.com' });
    minutesLater(1);
    await desk.payments.work();
    smtp.refuse = (address) => (address === 'gone@example.com' ? '550 No such user' : undefined);
    await desk.mail.deliver();
    expect(await desk.payments.waiting()).toMatchObject([
      { id: 'txn_3', code: 'mail-failed', message: expect.stringContaining('No such user') },
    ]);
    await desk.payments.retry({ provider: 'paddle', id: 'txn_3', email: 'found@example.com' });
    await send(paddle.customer(FEB, { name: 'Late', email: 'late@example.com' }, 'ctm_1'));
    await desk.mail.deliver();
    const recipients = smtp.mails.flatMap((mail) => mail.recipients).sort();
    expect(recipients).toEqual(['found@example.com', 'late@example.com', 'typed@example.com']);
    expect(smtp.mails.at(-1).text).toContain(await desk.orders.key({ product: 'Studio', order: 'txn_3' }));
    expect(await waiting()).toEqual([]);
  });

  test('a key that no mail server has taken is pointed out', async () => {
    const { send, waiting } = await testShop(await newDesk());
    await send(bought());
    expect(await waiting()).toEqual([]);
    minutesLater(16);
    expect(await waiting()).toEqual(['mail-failed']);
  });

  test('test payments make no order and touch none, unless their offer takes them', async () => {
    const { desk, send, order, waiting } = await testShop(await newDesk());
    const testing = stripeEvents('current', false);
    const transaction = (id) => paddle.transaction({ id, at: JAN, items: { pro: 1 } });
    await send(bought(), testing.refund('cs_1', FEB), bought('cs_test', 'plink_pro', testing));
    const sandboxed = signedAsPaddle(transaction('txn_sandbox'), { secret: 'sandbox' });
    await desk.payments.receive({ ...sandboxed, secrets: ['live'], sandboxSecrets: ['sandbox'] });
    await send({ ...transaction('txn_simulated'), event_id: 'ntfsimevt_1' });
    expect((await desk.orders.search({})).orders).toMatchObject([{ order: 'cs_1', state: 'active' }]);
    expect(await waiting()).toEqual(['test-payment plink_pro', 'test-payment pro', 'test-payment pro']);
    await desk.offers.set({ provider: 'stripe', id: 'plink_pro', product: 'Studio', test: true });
    await desk.payments.work();
    expect(await order('TEST-cs_test')).toMatchObject({ state: 'active' });
    expect(await order('cs_1')).toMatchObject({ state: 'active' });
  });

  test('a refund without its payment, and an event that cannot be read, are pointed out', async () => {
    const { desk, send, order, waiting, mails } = await testShop(await newDesk());
    const [stray, whole] = [stripe.refund('cs_old', FEB), bought('cs_2')];
    await send(stripe.refund('cs_1', FEB), stray, { ...whole, data: { object: {} } });
    expect(await waiting()).toEqual(['unmatched', 'unmatched', 'unreadable']);
    await send(bought(), whole);
    await desk.payments.dismiss({ provider: 'stripe', id: stray.id });
    expect(await waiting()).toEqual([]);
    expect(await order('cs_1')).toMatchObject({ state: 'refunded' });
    expect(await mails()).toMatchObject([{ orders: ['cs_2'] }]);
  });

  test('a subscription that ended before its key went out is pointed out', async () => {
    const { desk, send, waiting, mails } = await testShop(await newDesk());
    await send(stripe.ended('sub_1', JAN), bill(JAN, FEB));
    expect(await waiting()).toEqual(['paid-but-closed']);
    await desk.orders.set({ ...SUB, state: 'active' });
    minutesLater(1);
    await desk.payments.work();
    expect([await waiting(), (await mails()).length]).toEqual([[], 1]);
  });

  test('offers, tokens, sales and waiting payments go on from a backup', async () => {
    const { desk, send } = await testShop();
    await send(bill(JAN, FEB), bought('cs_1', 'plink_new'));
    const { token } = await desk.tokens.create({ name: 'Shop' });
    const file = join(scratchFolder(), 'desk.backup');
    await desk.archive.backup(file);
    const restored = shopAt(await testDesk(await newDesk()));
    await restored.desk.archive.restore(file);
    await restored.desk.offers.set({ provider: 'stripe', id: 'plink_new', product: 'Viewer' });
    await restored.send(bill(FEB, MAR));
    expect(await restored.order('sub_1')).toMatchObject({ expires: MAR });
    expect(await restored.order('cs_1', 'Viewer')).toMatchObject({ email: 'ada@example.com' });
    expect(await restored.mails()).toHaveLength(2);
    expect(await restored.desk.tokens.check(token)).toMatchObject({ name: 'Shop' });
  });

  test('an erased buyer is gone under every address, and a renewal does not bring them back', async () => {
    const { desk, send, order, waiting } = await testShop(await newDesk());
    await send(
      bill(JAN, FEB),
      paddle.customer(JAN, { name: 'Grace Hopper', email: 'grace@example.com' }, 'ctm_unpaid'),
    );
    await desk.orders.set({ ...SUB, email: 'corrected@example.com' });
    expect(await desk.customers.export('corrected@example.com')).toContain('ada@example.com');
    for (const who of ['corrected@example.com', 'grace@example.com']) await desk.customers.erase(who);
    await send(bill(FEB, MAR));
    expect(await order('sub_1')).toMatchObject({ customer: '', email: '', expires: MAR });
    expect(await waiting()).toEqual([]);
    const file = join(scratchFolder(), 'desk.backup');
    await desk.archive.backup(file);
    const restored = await testDesk();
    await restored.archive.restore(file);
    const stored = contentOf(desk.home) + contentOf(restored.home);
    for (const text of ['Lovelace', 'ada@', 'corrected@', 'Hopper', 'grace@'])
      expect(stored.includes(text), text).toBe(false);
  });

  test('an API token works until it is revoked', async () => {
    const { tokens } = await testDesk(await newDesk());
    const { token, id } = await tokens.create({ name: ' My  shop ' });
    expect(await tokens.check(token)).toMatchObject({ id, name: 'My shop', lastUsedAt: expect.any(String) });
    for (const name of ['my shop', ' '])
      await expect(tokens.create({ name })).rejects.toMatchObject({ code: 'bad-token-name' });
    expect(JSON.stringify(await tokens.list())).not.toContain(token);
    await tokens.revoke('my shop');
    for (const text of [token, '', `${token}0`])
      await expect(tokens.check(text)).rejects.toMatchObject({ code: 'bad-token' });
    await expect(tokens.revoke('other')).rejects.toMatchObject({ code: 'unknown-token' });
  });
});

test('the ledger holds no token, and nothing of a buyer but name and address', async () => {
  const { desk, send } = await testShop();
  await send(bought());
  const { token } = await desk.tokens.create({ name: 'Shop' });
  const stored = contentOf(desk.home);
  expect(stored).toContain('ada@example.com');
  for (const text of [token.slice(8), 'Private Road', '5555550100', 'prefill@']) expect(stored).not.toContain(text);
});

test('whatever a buyer typed does not hold up the order', async () => {
  const { send, order, waiting } = await testShop();
  const buyer = { name: `A\0\r\n\ud800${'😀'.repeat(400)}`, email: 'ada@example,com' };
  await send(stripe.session({ id: 'cs_1', at: JAN, link: 'plink_pro', buyer }));
  expect(await order('cs_1')).toMatchObject({ customer: `A ${'😀'.repeat(99)}`, email: '' });
  expect(await waiting()).toEqual(['no-address']);
});

test.each([
  [{ id: 'prod_1' }, "product's id"],
  [{ id: 'https://buy.stripe.com/abc' }, 'plink_'],
  [{ id: 'sk_live_abc' }, 'secret key'],
  [{ id: 'price 1' }, 'one word'],
  [{ seats: 0 }, 'seats must be'],
  [{ days: 1.5 }, 'days must be'],
  [{ provider: 'other' }, 'stripe or paddle'],
])('the offer %j is refused', async (given, words) => {
  const { offers } = await testDesk();
  const refused = offers.set({ provider: 'stripe', id: 'price_1', product, ...given });
  await expect(refused).rejects.toMatchObject({ code: 'bad-offer', message: expect.stringContaining(words) });
  expect(await offers.list()).toEqual([]);
});
