import { decodeText, lineInUnknownCodePage } from '@keyseal/core/text';
import type { MailKind, MailServerSettings } from '@keyseal/desk';
import { defineCommand, usageError } from '../../framework/command.js';
import { note, print, printJson, printPairs, readInput } from '../../framework/io.js';
import { readPassword } from '../../framework/password.js';
import { JSON_OPTION } from '../../inputs.js';
import { appNameFrom, OPTIONAL_PRODUCT, wholeNumber, withDesk } from './session.js';

const KINDS = 'KIND is license, renewal, reminder, product-key or lost-keys.';

const setServer = defineCommand({
  name: 'mail server set',
  summary: 'Set the SMTP server of this computer',
  details: 'With --user, the password comes from KEYSEAL_SMTP_PASSWORD or a prompt, and goes into the keyring.',
  operands: ['HOST'],
  options: {
    from: { value: 'ADDRESS', required: true, help: 'the sender, as in "Acme <licenses@example.com>"' },
    port: { value: 'N', help: 'default: 465 with tls, else 587' },
    security: { value: 'KIND', help: 'starttls, tls or optional; default: tls on port 465, else starttls' },
    user: { value: 'NAME', help: 'the user to log in as' },
  },
  run: ({ from, user, ...options }, [host]) =>
    withDesk(async (desk) => {
      const port = wholeNumber('port', options.port);
      const security = (options.security ?? (port === 465 ? 'tls' : 'starttls')) as MailServerSettings['security'];
      const asked = { prompt: `The password of ${user} at ${host}`, variable: 'KEYSEAL_SMTP_PASSWORD' };
      await desk.mail.setServer({ host, port, security, user, from, password: user && (await readPassword(asked)) });
      note(
        process.env.KEYSEAL_SMTP
          ? 'Saved, but KEYSEAL_SMTP overrides it.'
          : 'Saved. To try it: keyseal mail test ADDRESS',
      );
    }),
});

const showServer = defineCommand({
  name: 'mail server show',
  summary: 'Show which SMTP server is in use',
  options: { json: JSON_OPTION },
  run: ({ json }) =>
    withDesk(async (desk) => {
      const server = await desk.mail.server();
      if (json) return printJson(server ?? null);
      if (!server) return note('None is set.');
      const { host, port, security, user, from, source } = server;
      printPairs(
        Object.entries({ Server: `${host}:${port}`, Security: security, User: user, Sender: from, 'Set in': source }),
      );
    }),
});

const removeServer = defineCommand({
  name: 'mail server remove',
  summary: 'Forget the SMTP server and its password',
  options: {},
  run: () => withDesk((desk) => desk.mail.setServer(undefined)),
});

const test = defineCommand({
  name: 'mail test',
  summary: 'Send a test mail',
  operands: ['ADDRESS'],
  options: {},
  run: (_, [to]) => withDesk((desk) => desk.mail.sendTest(to).then(() => print('The server took the mail.'))),
});

const showTemplate = defineCommand({
  name: 'mail template show',
  summary: "Print a template's text, or a preview of it",
  details: KINDS,
  operands: ['KIND'],
  options: {
    html: { help: 'the HTML instead of the text' },
    preview: { help: 'fill it in for a made-up customer' },
    product: OPTIONAL_PRODUCT,
    json: JSON_OPTION,
  },
  run: (options, [given]) =>
    withDesk(async (desk) => {
      const kind = given as MailKind;
      const saved = await desk.mail.templates.get(kind);
      const product = await appNameFrom(desk, options.product);
      const shown = options.preview ? await desk.mail.templates.preview(kind, { product }) : saved;
      if (options.json) return printJson(shown);
      note(`Subject: ${shown.subject}`);
      if (!options.preview) note(`Placeholders: ${Object.keys(saved.placeholders).join(', ')}`);
      print((options.html ? shown.html : shown.text).trimEnd());
    }),
});

function readWording(path: string): string {
  const bytes = readInput(path);
  const line = lineInUnknownCodePage(bytes, 'words');
  if (line === undefined) return decodeText(bytes);
  throw usageError(`Line ${line} of ${path} is in an unknown code page. Save the file as UTF-8.`);
}

const setTemplate = defineCommand({
  name: 'mail template set',
  summary: 'Change a template, for everyone on the ledger',
  details: `${KINDS} What is not given stays as it was.`,
  operands: ['KIND'],
  options: {
    subject: { value: 'TEXT', help: 'the subject' },
    text: { value: 'FILE', help: 'the text' },
    html: { value: 'FILE', help: 'your own HTML; "" has it made from the text again' },
  },
  run: ({ subject, text, html }, [kind]) =>
    withDesk(async (desk) => {
      if ((subject ?? text ?? html) === undefined) throw usageError('Give --subject, --text or --html.');
      await desk.mail.templates.set(kind as MailKind, {
        subject,
        text: text && readWording(text),
        html: html && readWording(html),
      });
    }),
});

const resetTemplate = defineCommand({
  name: 'mail template reset',
  summary: "Give a template Keyseal's wording again",
  details: KINDS,
  operands: ['KIND'],
  options: {},
  run: (_, [kind]) => withDesk(async (desk) => void (await desk.mail.templates.reset(kind as MailKind))),
});

export const mailSetupCommands = [test, setServer, showServer, removeServer, showTemplate, setTemplate, resetTemplate];
