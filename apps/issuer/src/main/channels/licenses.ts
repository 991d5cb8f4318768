import { writeFileAtomic } from '@keyseal/core/files';
import { channel, chooseFile, saveFile } from '@keyseal/electron/shell';
import { clipboard } from 'electron';
import { join } from 'node:path';
import * as v from 'valibot';
import { only } from '../picks.js';
import { content, filter, flag, licenseIds, line, lines, maybeLine, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';

const order = v.strictObject({
  ...content,
  product: line,
  machine: v.optional(pasted),
  volume: flag,
  order: maybeLine,
});
const count = v.optional(v.number());

export const licenseChannels = defineChannels(({ desk: { issuing, ledger }, outbox }) => ({
  readMachine: channel(v.strictObject({ product: line, machine: pasted }), async (target) => {
    const { license } = await issuing.preview(target);
    return { uid: license.uid, fromRequest: license.request !== undefined };
  }),
  readNotices: channel(order, async (given) => (await issuing.preview(given)).notices),
  issue: channel(order, async (given) => outbox.add(await issuing.issue(given))),

  copyLicense: channel(line, async (id) => clipboard.writeText((await outbox.get(id)).text)),
  saveLicense: channel(line, async (id, { window }) => {
    const { text, fileName } = await outbox.get(id);
    return saveFile(window, text, { defaultPath: fileName, ...only('Licenses', 'lic') });
  }),
  saveLicenses: channel(licenseIds, async (ids, { window }) => {
    const title = 'Choose a folder for the licenses';
    const folder = await chooseFile(window, { title, properties: ['openDirectory', 'createDirectory'] });
    if (folder === undefined) return undefined;
    for (const id of ids) {
      const { text, fileName } = await outbox.get(id);
      await writeFileAtomic(join(folder, fileName), text);
    }
    return folder;
  }),

  list: channel(v.strictObject({ ...filter, after: count, limit: count }), (query) => ledger.list(query)),
  show: channel(line, (id) => ledger.show(id)),
  overview: channel(maybeLine, (product) => ledger.overview({ product })),

  resend: channel(line, async (id) => outbox.add(await issuing.resend(id))),
  renew: channel(v.strictObject({ ...content, id: line }), async (renewal) => outbox.add(await issuing.renew(renewal))),
  upgrade: channel(
    v.strictObject({ ...content, id: line, unset: v.optional(lines), secrets: v.optional(v.literal('same')) }),
    async (change) => outbox.add(await issuing.upgrade(change)),
  ),
  checkReceipt: channel(pasted, (receipt) => issuing.checkReceipt(receipt)),
  acceptReceipt: channel(v.strictObject({ receipt: pasted, force: flag }), (given) => issuing.acceptReceipt(given)),
  transfer: channel(
    v.strictObject({ id: line, machine: pasted, receipt: v.optional(pasted), force: flag }),
    async (move) => outbox.add(await issuing.transfer(move)),
  ),
  revoke: channel(v.strictObject({ id: line, reason: line, freeSeat: flag }), (given) => issuing.revoke(given)),
}));
