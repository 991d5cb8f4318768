// The reader takes a workbook only as Excel lays it out, so any other is laid out that way first.
import { zipSync } from 'fflate';
import { posix } from 'node:path';
import type { Merge } from '../types.js';
import { checkCellCount } from './archive.js';
import type { Archive } from './archive.js';
import { elementsNamed, scanXml } from './scan.js';
import { mendWorksheet } from './xlsx-cells.js';

const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export interface PlainWorkbook {
  zip: ArrayBuffer;
  /** The names of the worksheets, in their order. Tabs with a chart, a dialog or macros are left out. */
  names: string[];
  /** Of each worksheet. */
  merges: Merge[][];
  from1904: boolean;
  /** Whether a moment is stored as text without a time zone. */
  hasZonelessDates: boolean;
}

interface Relation {
  id?: string;
  kind: string;
  path: string;
}

export async function plainWorkbook(archive: Archive): Promise<PlainWorkbook> {
  const main = pathOf(await relationsOf(archive, ''), 'officeDocument') ?? 'xl/workbook.xml';
  const workbook = required(archive, main);
  const relations = await relationsOf(archive, main);
  const shared = (kind: string): Buffer | undefined =>
    archive.take(pathOf(relations, kind) ?? posix.join(posix.dirname(main), `${kind}.xml`));
  const [strings, styles] = [shared('sharedStrings'), shared('styles')];
  const styleCount = await countStyles(styles);
  const from1904 = /^\s*(1|true)\s*$/.test((await elementsNamed(workbook, 'workbookPr'))[0]?.date1904 ?? '');

  const files: Record<string, Uint8Array> = {
    ...(strings && { 'xl/sharedStrings.xml': strings }),
    ...(styles && { 'xl/styles.xml': styles }),
  };
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const names: string[] = [];
  const merges: Merge[][] = [];
  let [cells, hasZonelessDates] = [0, false];
  // The tab of an old macro module refers to nothing.
  for (const { name = '', id } of (await elementsNamed(workbook, 'sheet')).filter((tab) => tab.id)) {
    const relation = byId.get(id);
    if (relation && relation.kind !== 'worksheet') continue;
    const mended = mendWorksheet(required(archive, relation?.path ?? ''), styleCount);
    checkCellCount((cells += mended.span));
    merges.push(mended.merges);
    hasZonelessDates ||= mended.hasZonelessDates;
    files[`xl/${names.push(name) - 1}.xml`] = mended.xml;
  }
  const tabs = names.map((_, at) => `<sheet name="${at}" sheetId="${at + 1}" r:id="r${at}"/>`);
  const links = names.map((_, at) => `<Relationship Id="r${at}" Type="${RELATION}/worksheet" Target="${at}.xml"/>`);
  files['xl/workbook.xml'] = Buffer.from(
    `<workbook xmlns:r="${RELATION}"><workbookPr date1904="${Number(from1904)}"/><sheets>${tabs.join('')}</sheets></workbook>`,
  );
  files['xl/_rels/workbook.xml.rels'] = Buffer.from(`<Relationships>${links.join('')}</Relationships>`);
  return { zip: zipSync(files, { level: 0 }).buffer as ArrayBuffer, names, merges, from1904, hasZonelessDates };
}

function required(archive: Archive, path: string): Buffer {
  const part = archive.take(path);
  if (!part) throw new Error(`The part "${path}" is missing.`);
  return part;
}

async function relationsOf(archive: Archive, path: string): Promise<Relation[]> {
  const folder = posix.dirname(path);
  const part = archive.take(posix.join(folder, '_rels', `${posix.basename(path)}.rels`));
  return (await elementsNamed(part, 'Relationship')).map(({ Id, Type = '', Target = '' }) => ({
    id: Id,
    kind: posix.basename(Type),
    path: posix.resolve('/', folder, Target.replaceAll('\\', '/')),
  }));
}

function pathOf(relations: readonly Relation[], wanted: string): string | undefined {
  return relations.find(({ kind }) => kind === wanted)?.path;
}

async function countStyles(styles: Buffer | undefined): Promise<number> {
  let [count, inList] = [0, false];
  if (!styles) return count;
  await scanXml(styles, {
    open(name) {
      if (name === 'cellXfs') inList = true;
      else if (name === 'xf' && inList) count += 1;
    },
    close: (name) => void (inList &&= name !== 'cellXfs'),
  });
  return count;
}
