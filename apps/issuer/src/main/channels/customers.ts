import { channel } from '@keyseal/electron/shell';
import * as v from 'valibot';
import { chooseTarget, only } from '../picks.js';
import { flag, line, maybeLine, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';

export const customerChannels = defineChannels(({ desk: { customers } }) => ({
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
  eraseCustomer: channel(line, (key) => customers.erase(key)),
}));
