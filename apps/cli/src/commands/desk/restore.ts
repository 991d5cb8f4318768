import type { RestoreReport } from '@keyseal/desk';
import { defineCommand } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { noteProductCopies, withDesk } from './session.js';
import { plainLine } from './table.js';

export const restoreCommand = defineCommand({
  name: 'ledger restore',
  summary: 'Add what a backup has and this desk lacks',
  details: 'It names all that comes back, and all that differs. It deletes and undoes nothing.',
  operands: ['FILE'],
  options: { preview: { help: 'only show what would come back, and what differs' }, json: JSON_OPTION },
  run: ({ preview, json }, [file]) =>
    withDesk(async (desk) => {
      if (preview) {
        const report = await desk.archive.previewRestore(file);
        if (json) return printJson(report);
        print(`The backup is of ${report.createdAt.slice(0, 10)}. Nothing was restored.`);
        return tell(report, report.comesBack.length > 0 ? 'Would come back:' : 'Nothing would come back.', print);
      }
      const onReport = (report: RestoreReport): void =>
        tell(report, report.comesBack.length > 0 ? 'Came back:' : '', note);
      const result = await desk.archive.restore(file, { onReport });
      const { added, alreadyKnown, products, keyringSetAside } = result;
      if (json) printJson(result);
      else print(`Licenses added ${added}; already known ${alreadyKnown}; products added ${products}.`);
      if (keyringSetAside) note(`This desk has another keyring. That of the backup is in ${keyringSetAside}.`);
      await noteProductCopies(desk);
    }),
});

function tell(report: RestoreReport, heading: string, write: (line: string) => void): void {
  const { comesBack, differences, warnings, teamLedger } = report;
  const items = (sentences: string[]): string[] => sentences.map((sentence) => `  ${plainLine(sentence)}`);
  const lines = [
    heading,
    ...items(comesBack),
    ...(differences.length > 0 ? ['Differs, and stays as it is here:', ...items(differences)] : []),
    ...warnings.map((warning) => `Warning: ${plainLine(warning)}`),
    teamLedger ? "To use the team's ledger, run keyseal ledger connect." : '',
  ];
  for (const line of lines.filter(Boolean)) write(line);
}
