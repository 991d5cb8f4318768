import { expect, onTestFinished, test } from 'vitest';
import { startSmtp } from '../../../test/support/smtp.js';
import { onBothDatabases } from '../../desk/test/support.js';
import { app, holderOf } from './customers.js';
import { sellingDesk, testServer } from './support.js';

async function shop(options) {
  const desk = await sellingDesk(options);
  const server = await testServer({ desk });
  const authorization = `Bearer ${(await desk.tokens.create({ name: 'Shop' })).token}`;
  const put = (name, order) =>
    server.put(`/v1/orders/${encodeURIComponent(name)}`, { product: 'Studio', ...order }, { authorization });
  return { desk, server, put };
}

onBothDatabases((place) => {
  test('a shop sells, retries, renews and refunds, and the key is mailed once', async () => {
    const smtp = await startSmtp();
    onTestFinished(smtp.stop);
    const { desk, server, put } = await shop({ ...(await place()), ...smtp.deskOptions });
    const name = '#2026/Zürich 7';
    const order = {
      seats: 2,
      edition: 'Pro',
      fields: { Print: true },
      email: 'it@acme.example',
      days: 30,
      mailKey: true,
    };
    const [first, ...retries] = await Promise.all([put(name, order), put(name, order), put(name, order)]);
    expect(first.body).toMatchObject({ order: name, state: 'active', seats: 2, used: 0, expires: null });
    for (const { body } of retries) expect(body).toEqual(first.body);
    const { productKey } = first.body;
    expect((await smtp.received())[0].text).toContain(productKey);

    const a = app(server, 'a');
    const { license } = await a.activate(productKey);
    expect(license.fields).toMatchObject({ Export: true, Print: true });
    expect((await put(name, order)).body).toMatchObject({ productKey, used: 1, expires: license.terms.expires });
    expect((await desk.mail.list()).entries).toHaveLength(1);
    await put(name, { expires: null });
    expect((await a.refresh()).result.license.terms.expires).toBeUndefined();

    expect((await put(name, { state: 'refunded' })).body).toMatchObject({ state: 'refunded', used: 0, productKey });
    expect((await put(name, order)).body.state).toBe('refunded');
    expect((await a.refresh()).result.messageId).toBe('refunded');
    expect(await holderOf(server, productKey).order()).toMatchObject({ state: 'refunded' });
  });

  test('a faulty order is refused with its cause, and leaves nothing behind', async () => {
    const { desk, put } = await shop(await place());
    const faults = [
      [{ expiry: '2031-01-01' }, 'bad-input'],
      [{ seats: 1.5 }, 'bad-input'],
      [{ seats: 1e12 }, 'bad-order'],
      [{ product: 'Other' }, 'unknown-product'],
      [{ product: '\0' }, 'unknown-product'],
      [{ edition: 'Gold' }, 'unknown-edition'],
      [{ fields: { Gold: true } }, 'unknown-field'],
      [{ fields: { Seats: 'many' } }, 'bad-field-value'],
      [{ expires: '0028-01-01' }, 'bad-date'],
      [{ expires: 'soon' }, 'bad-date'],
      [{ expires: '2031-01-01', days: 3 }, 'bad-terms'],
      [{ days: 0 }, 'bad-length'],
      [{ email: 'it@acme,example' }, 'bad-email'],
      [{ mailKey: true }, 'bad-email'],
    ];
    const codes = [];
    for (const [order] of faults) codes.push((await put('PO-1', order)).body.code);
    expect(codes).toEqual(faults.map(([, code]) => code));
    const odd = [put(' ', {}), put('x'.repeat(201), {}), put('a\0b', {}), put('PO-1', { customer: 'a\0b' })];
    expect((await Promise.all(odd)).map(({ status }) => status)).toEqual([400, 400, 400, 400]);
    expect((await desk.orders.search()).orders).toEqual([]);
  });
});

test('days that would take paid time away are refused', async () => {
  const { server, put } = await shop();
  const sold = (await put('1', { days: 365 })).body;
  expect(sold).toMatchObject({ expires: null, length: { days: 365 } });
  const { license } = await app(server, 'a').activate(sold.productKey);
  expect(await put('1', { days: 30, seats: 5 })).toMatchObject({ status: 400, body: { code: 'bad-terms' } });
  expect((await put('1', {})).body).toMatchObject({ expires: license.terms.expires, seats: 1 });
  expect((await put('1', { days: 730 })).body.expires > license.terms.expires).toBe(true);
});
