import { channel } from '@keyseal/electron/shell';
import * as v from 'valibot';
import { forgetDraftsOf } from '../drafts.js';
import { chooseTarget, only } from '../picks.js';
import { flag, line, maybeLine, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';

export const customerChannels = defineChannels(({ desk, desk: { customers }, outbox }) => ({
  listCustomers: channel(v.strictObject({ search: maybeLine, after: maybeLine }), (query) => customers.list(query)),
  showCustomer: channel(line, (key) => customers.show(key)),
  correctCustomer: channel(
    v.strictObject({ key: line, name: maybeLine, email: maybeLine, merge: flag }),
    ({ key, ...change }) => customers.correct(key, change),
  ),
  addCustomerNote: channel(v.strictObject({ key: line, text: pasted }), ({ key, text }) =>
    customers.addNote(key, text),
  ),
  removeCustomerNote: channel(line, (id) => customers.removeNote(id)),
  exportCustomer: channel(line, async (key, { window }) => {
    const path = await chooseTarget(window, { defaultPath: 'personal-data.json', ...only('JSON', 'json') });
    if (path !== undefined) await customers.exportTo(key, path);
    return path;
  }),
  eraseCustomer: channel(line, async (key) => {
    const erasure = await customers.erase(key);
    await outbox.forgetCustomer(erasure.key);
    const stuck = await forgetDraftsOf(desk, erasure.key);
    const remains = stuck.map((file) => `The draft ${file} is in use. Close it in your mail program, and erase again.`);
    return { ...erasure, remains: [...erasure.remains, ...remains], complete: erasure.complete && stuck.length === 0 };
  }),
}));
