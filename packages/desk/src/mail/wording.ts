// What each kind of mail says until the vendor edits it, and the placeholders that it may use.
import type { MailKind, MailTemplate } from './types.js';

export interface Wording extends Omit<MailTemplate, 'html'> {
  /** The placeholder without which the mail is pointless. It is never allowed in a subject. */
  content: string;
  placeholders: Record<string, string>;
}

const EVERYWHERE = {
  customer: "the customer's name",
  product: "the product's name",
  supportEmail: "the product's support address",
  buyUrl: 'where the product is bought and renewed',
};
const OF_A_SALE = { order: "the order's name", edition: 'the edition', expires: 'the last day, if there is one' };
const OF_LICENSES = { ...EVERYWHERE, ...OF_A_SALE, licenses: 'each license, under the computer that it is for' };

const HELLO = 'Hello {{customer}},';
const QUESTIONS = 'Questions? Write to {{supportEmail}}.';
const HOW_TO_PASTE =
  'Copy this whole mail and paste it into the activation window of {{product}}, or open the attached file there. Each computer finds its own license.';

const paragraphs = (...texts: string[]): string => `${texts.join('\n\n')}\n`;

export const WORDING: Record<MailKind, Wording> = {
  license: {
    content: 'licenses',
    placeholders: OF_LICENSES,
    subject: 'Your {{product}} license',
    text: paragraphs(HELLO, 'Here is your license for {{product}}.', HOW_TO_PASTE, '{{licenses}}', QUESTIONS),
  },
  renewal: {
    content: 'licenses',
    placeholders: OF_LICENSES,
    subject: 'Your renewed {{product}} license',
    text: paragraphs(HELLO, 'Thank you for renewing {{product}}.', HOW_TO_PASTE, '{{licenses}}', QUESTIONS),
  },
  reminder: {
    content: 'computers',
    placeholders: {
      ...EVERYWHERE,
      ...OF_A_SALE,
      expires: 'the earliest last day',
      computers: 'each computer, with its last day',
    },
    subject: 'Time to renew {{product}}',
    text: paragraphs(
      HELLO,
      'Your license for {{product}} is due for renewal.',
      '{{computers}}',
      'Renew here: {{buyUrl}}',
      'To renew by mail, answer this message.',
    ),
  },
  'product-key': {
    content: 'key',
    placeholders: {
      ...EVERYWHERE,
      ...OF_A_SALE,
      key: 'the product key',
      seats: 'how many computers it activates',
      portal: "the portal's address",
    },
    subject: 'Your {{product}} product key',
    text: paragraphs(
      HELLO,
      'Thank you for buying {{product}}. This is your product key:',
      '{{key}}',
      'Type it into the activation window of {{product}}, or paste this whole mail there. Keep it to yourself, as you would a password.',
      'Order: {{order}}\nEdition: {{edition}}\nComputers: {{seats}}\nLast day: {{expires}}',
      'To see your computers, or to activate one that has no network: {{portal}}',
      QUESTIONS,
    ),
  },
  'lost-keys': {
    content: 'keys',
    placeholders: { ...EVERYWHERE, keys: 'each product key, under its order', portal: "the portal's address" },
    subject: 'The {{product}} key that you asked for',
    text: paragraphs(
      HELLO,
      'Somebody asked for the product keys of {{product}} that belong to this address.',
      '{{keys}}',
      'To see your computers, or to activate one that has no network: {{portal}}',
      'If that was not you, there is nothing to do: they were sent only here.',
      QUESTIONS,
    ),
  },
};
