import type { LicenseFile } from './api.js';
import { copyOf } from './copy.js';
import { button, element, field, row, showDialog } from './dom.js';
import { fill, strings } from './text.js';

/** Hands a license out, for the way to a computer that has no network. */
export function showLicense({ license, fileName }: LicenseFile, computer?: string): void {
  const box = element('textarea', { className: 'mono', rows: 4, readOnly: true, value: license });
  // As text, a phone would add .txt to the name, or show the file instead of saving it.
  const href = URL.createObjectURL(new Blob([`${license}\n`], { type: 'application/octet-stream' }));
  const download = element(
    'a',
    { className: 'button primary', href, download: fileName, autofocus: true },
    strings.download,
  );
  const { copy, outcome } = copyOf(box);

  showDialog(strings.licenseTitle, (close) =>
    element(
      'div',
      { className: 'stack' },
      computer && element('p', {}, fill('licenseFor', { name: computer })),
      element('p', {}, strings.licenseSteps),
      field(strings.license, box),
      row(download, copy, button(strings.close, close)),
      outcome,
    ),
  );
}
