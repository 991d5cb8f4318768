import fc from 'fast-check';
import PostalMime from 'postal-mime';
import { expect, test } from 'vitest';
import { sourceOf } from '../../src/mail/message.js';
import { render } from '../../src/mail/render.js';
import { onBothDatabases, product, testDesk, verify } from '../support.js';
import { ADA, office } from './support.js';

onBothDatabases((newDesk) => {
  test("an edited template is everyone's, also for mail that is waiting, until it is reset", async () => {
    const options = await newDesk();
    const { mail, smtp, sell } = await office(options);
    const { templates } = (await testDesk(options)).mail;
    await mail.queueLicenses([await sell('a')]);
    await templates.set('license', { subject: 'Für {{ customer }}', text: 'Bis {{expires}}\r\n\r\n{{licenses}}' });
    await templates.set('license', { html: '<h1 title="{{customer}}">Hallo</h1>{{licenses}}' });
    await mail.deliver();
    const [{ subject, text, html }] = smtp.mails;
    expect([subject, text.split('\n')[0], html.split('<div')[0]]).toEqual([
      'Für Ada',
      'Bis 2090-01-31',
      '<h1 title="Ada">Hallo</h1>',
    ]);
    expect((await verify(html)).reason).toBe('ok');
    expect((await mail.templates.list()).map(({ edited }) => edited)).toEqual([true, false, false, false, false]);
    expect(await templates.reset('license')).toMatchObject({
      edited: false,
      subject: 'Your {{product}} license',
      html: '',
    });
  });
});

test('a template that would make a wrong mail is refused, and the saved one stays', async () => {
  const { templates } = (await testDesk()).mail;
  const cases = [
    ['license', { text: '{{licenses}} {{custmer}}' }, 'has {{custmer}}, which is not a placeholder'],
    ['license', { text: '{{licenses}} {{key}}' }, 'has {{key}}'],
    ['license', { text: '{{licenses}} {{constructor}}' }, 'has {{constructor}}'],
    ['license', { text: '{{licenses}} {customer}' }, 'has {customer}'],
    ['license', { text: '{{licenses}} {{customer}' }, 'has {{customer}'],
    ['license', { text: '{{licenses}} {{first name}}' }, 'has {{first name}}'],
    ['license', { text: 'Thanks' }, 'The text lacks {{licenses}}'],
    ['license', { html: '<p>Thanks</p>' }, 'The HTML lacks {{licenses}}'],
    ['license', { text: '{{licenses}}\0' }, 'control character'],
    ['license', { text: '{{licenses}}'.padEnd(20_001) }, 'longer than 20000'],
    ['license', { subject: ' ' }, 'is empty'],
    ['license', { subject: 'One\nBcc: x@example.com' }, 'several lines'],
    ['product-key', { subject: 'Key {{key}}' }, 'cannot stand in the subject'],
    ['invoice', {}, 'There is no template'],
  ];
  for (const [kind, change, message] of cases) await expect(templates.set(kind, change)).rejects.toThrow(message);
  expect((await templates.list()).some(({ edited }) => edited)).toBe(false);
});

test('a preview fills every placeholder, and leaves out a line with nothing to tell', async () => {
  const desk = await testDesk();
  const { templates } = desk.mail;
  for (const { kind } of await templates.list())
    expect(JSON.stringify(await templates.preview(kind))).not.toContain('{{');
  expect((await templates.preview('reminder')).text).not.toContain('Renew here');
  await desk.products.save({ ...product, buyUrl: 'https://example.com/buy' });
  const { text, html } = await templates.preview('reminder');
  expect(text).toContain('Renew here: https://example.com/buy');
  expect(html).toContain('<a href="https://example.com/buy">');
  const template = { subject: '{{product}}', text: '{{licenses}}', html: '' };
  expect(await templates.preview('license', { template })).toMatchObject({
    subject: 'Studio',
    attachments: ['Example-Customer.lic'],
  });
});

test("a customer's name stays text in the headers, the text and the HTML", async () => {
  const { mail, smtp, sell } = await office();
  await mail.templates.set('license', { subject: 'For {{customer}}' });
  const names = [
    'Müller, Ada',
    'Ada <other@example.com>, "Bo"',
    'Ada\r\nBcc: other@example.com',
    '<img src=x onerror=alert(1)> &amp;',
    '{{licenses}} $& {{product}}',
    '',
  ];
  for (const [computer, customer] of names.entries()) {
    await mail.queueLicenses([await sell(computer, { customer })]);
    await mail.deliver();
    const got = smtp.mails[computer];
    const name = customer.replace('\r\n', ' ');
    expect(got).toMatchObject({
      recipients: [ADA.email],
      to: [{ name, address: ADA.email }],
      subject: `For ${name}`.trim(),
    });
    expect(got.bcc).toBeUndefined();
    expect(got.text.split('\n')[0]).toBe(`Hello ${name}`.trim() + ',');
    expect(got.html).not.toMatch(/<img|<other|&amp;/);
  }
});

test('no name adds a header, a recipient or a tag', () => {
  const pieces = [
    '\r',
    '\n',
    '\u2028',
    '<',
    '>',
    '"',
    "'",
    ',',
    ';',
    ':',
    '@',
    '\\',
    '(',
    ' ',
    'é',
    'Bcc',
    '=?utf-8?q?=0A?=',
    '{{key}}',
  ];
  const template = {
    subject: '{{customer}}!',
    text: 'Hello {{customer}}',
    html: '<p title="{{customer}}">{{customer}}</p>',
  };
  const parsed = async (name) => {
    const written = render(template, { customer: name, key: 'SECRET' });
    const message = { ...written, id: 'id', to: { name, address: ADA.email }, attachments: [] };
    const { envelope, source } = await sourceOf(message, { name: '', address: 'shop@example.com' });
    const { headers, to, html, subject, text } = await PostalMime.parse(source);
    const leaks = /SECRET|\n/.test(subject + to[0].name + text.trim());
    return [
      envelope.to,
      to.map(({ address }) => address),
      headers.map(({ key }) => key),
      html.replace(/[^<>"]/g, ''),
      leaks,
    ];
  };
  return fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...pieces) }), async (name) => {
      expect(await parsed(name)).toEqual(await parsed('Ada'));
    }),
  );
});
