import { licenseFilesAt } from '@keyseal/desk';
import { readLicenseText } from '../../verifying.js';

/** The named files, and the .lic files in and below the named folders. */
export function readLicenseFiles(paths: readonly string[]): Array<{ name: string; content: Buffer }> {
  return paths.flatMap(licenseFilesAt).map((name) => ({ name, content: readLicenseText(name) }));
}
