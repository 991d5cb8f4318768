import { KeysealError, quote } from '@keyseal/core';
import type { Db } from '../storage/schema.js';
import type { Store } from '../storage/store.js';
import { PLACEHOLDER, render } from './render.js';
import { sampleOf } from './samples.js';
import type { MailKind, MailPreview, MailTemplate, SavedTemplate } from './types.js';
import { WORDING } from './wording.js';
import type { Products } from '../products/products.js';

const MAX_LENGTHS = { subject: 200, text: 20_000, html: 100_000 };
const PART_NAMES = { subject: 'subject', text: 'text', html: 'HTML' };
const KINDS = Object.keys(WORDING) as MailKind[];

/** What the mails say. They are kept in the ledger, so that colleagues and the server say the same. */
export class MailTemplates {
  /** @internal */
  constructor(
    private readonly store: Store,
    private readonly products: Products,
  ) {}

  async list(): Promise<SavedTemplate[]> {
    return Promise.all(KINDS.map((kind) => this.get(kind)));
  }

  /** Throws `unknown-template`. */
  async get(kind: MailKind): Promise<SavedTemplate> {
    checkKind(kind);
    return this.store.read(({ db }) => templateOf(db, kind));
  }

  /** What is not given stays. Throws `bad-template`, as for an unknown placeholder. */
  async set(kind: MailKind, change: Partial<MailTemplate>): Promise<SavedTemplate> {
    checkKind(kind);
    return this.store.write(async ({ db }) => {
      const before = await templateOf(db, kind);
      const { subject = before.subject, text = before.text, html = before.html } = change;
      return save(db, kind, checkTemplate(kind, { subject, text, html }));
    });
  }

  /** Goes back to Keyseal's own wording. */
  async reset(kind: MailKind): Promise<SavedTemplate> {
    checkKind(kind);
    // The row stays, empty, so that an old backup does not bring the edit back.
    return this.store.write(({ db }) => save(db, kind, { subject: '', text: '', html: '' }));
  }

  /** The mail that a made-up customer would get, from the saved template or an unsaved one. */
  async preview(kind: MailKind, options: { template?: MailTemplate; product?: string } = {}): Promise<MailPreview> {
    checkKind(kind);
    const template = checkTemplate(kind, options.template ?? (await this.get(kind)));
    const product = options.product ? await this.products.get(options.product) : (await this.products.list())[0];
    const { values, attachments } = sampleOf(kind, product);
    return { ...render(template, values), attachments: attachments.map(({ fileName }) => fileName) };
  }
}

export async function templateOf(db: Db, kind: MailKind): Promise<SavedTemplate> {
  const row = await db.selectFrom('mail_templates').selectAll().where('kind', '=', kind).executeTakeFirst();
  const { subject, text, html = '' } = row?.text ? row : { ...WORDING[kind], html: '' };
  return { kind, subject, text, html, edited: Boolean(row?.text), placeholders: WORDING[kind].placeholders };
}

async function save(db: Db, kind: MailKind, template: MailTemplate): Promise<SavedTemplate> {
  const row = { kind, ...template, updated_at: new Date().toISOString() };
  await db
    .insertInto('mail_templates')
    .values(row)
    .onConflict((conflict) => conflict.column('kind').doUpdateSet(row))
    .execute();
  return templateOf(db, kind);
}

function checkKind(kind: MailKind): void {
  if (KINDS.includes(kind)) return;
  throw new KeysealError('unknown-template', `There is no template ${quote(kind)}. Choose one of ${KINDS.join(', ')}.`);
}

function checkTemplate(kind: MailKind, given: MailTemplate): MailTemplate {
  const { content } = WORDING[kind];
  const checkPart = (part: keyof MailTemplate): string => {
    const name = PART_NAMES[part];
    if (given[part].length > MAX_LENGTHS[part]) {
      refuse(`The ${name} is longer than ${MAX_LENGTHS[part]} characters. Shorten it.`);
    }
    const text = given[part].replace(/\r\n?/g, '\n');
    if (text.trim() === '') return part === 'html' ? '' : refuse(`The ${name} is empty. Write one.`);
    if (/[^\P{Cc}\n\t]|\p{Cs}/u.test(text)) refuse(`The ${name} has a control character. Save it as plain text.`);
    const hasContent = placeholdersIn(kind, text, name).includes(content);
    if (part !== 'subject') return hasContent ? text : refuse(`The ${name} lacks {{${content}}}. Put it back in.`);
    if (hasContent) refuse(`{{${content}}} cannot stand in the subject. Keep it to the text.`);
    return text.trim().includes('\n') ? refuse('The subject has several lines. Keep it to one.') : text.trim();
  };
  return { subject: checkPart('subject'), text: checkPart('text'), html: checkPart('html') };
}

function placeholdersIn(kind: MailKind, text: string, part: string): string[] {
  const known = Object.keys(WORDING[kind].placeholders);
  const found = [...text.matchAll(PLACEHOLDER)];
  const halfWritten = new RegExp(`\\{\\{[^\\n}]{0,30}\\}{0,2}|\\{ *(${known.join('|')}) *\\}+`);
  const [wrong] =
    found.find(([, name = '']) => !known.includes(name)) ?? halfWritten.exec(text.replace(PLACEHOLDER, '')) ?? [];
  if (wrong === undefined) return found.map(([, name = '']) => name);
  const choice = known.map((name) => `{{${name}}}`).join(', ');
  return refuse(`The ${part} has ${wrong}, which is not a placeholder of this mail. Use ${choice}.`);
}

function refuse(message: string): never {
  throw new KeysealError('bad-template', message);
}
