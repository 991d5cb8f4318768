import { activateApp, enterLicense, features, openLicensePanel, readUid } from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { expect, test } from './fixtures.js';

const LANGUAGES = [
  {
    language: 'de-DE',
    title: 'Table Workbench aktivieren',
    expired: 'am 1. Februar 2020 abgelaufen',
    field: 'Spaltenstatistik',
  },
  { language: 'zh-CN', title: '激活 Table Workbench', expired: '已于2020年2月1日到期', field: '列统计' },
];

for (const { language, title, expired, field } of LANGUAGES) {
  test(`follows a system set to ${language}`, async ({ start, vendor }) => {
    const { page } = await start({ language });
    await readUid(page);
    await expect(page.getByRole('dialog', { name: title })).toBeVisible();
    const { text } = await vendor.issue({ terms: { expires: '2020-02-01' } });
    expect((await enterLicense(page, text)).message).toContain(expired);
    await expectAccessible(page, `form-${language}`);

    await activateApp(page, vendor, { fields: features(1), terms: { expires: '2090-01-31' } });
    await expectAccessible(page, `workbench-${language}`);
    await expect(await openLicensePanel(page)).toContainText(field);
    await expectAccessible(page, `license-${language}`);
  });
}
