import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';

/** API Extractor's report for each entry of each package, by file name. `work` is an empty folder. */
export function libraryReports(work, root = ROOT) {
  const entries = readdirSync(join(root, 'packages')).flatMap((name) => entriesOf(join(root, 'packages', name), name));
  const files = entries.map(({ types }) => types);
  const configs = entries.map((entry) => configFor(entry, files, work));
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: files });
  return Object.fromEntries(
    configs.map((config) => {
      const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
      if (!Extractor.invoke(config, { localBuild: true, compilerState, messageCallback }).succeeded) {
        throw new Error(`API Extractor cannot read ${config.mainEntryPointFilePath}.`);
      }
      const [{ fileName }] = config.reportConfigs;
      // Whether a name has a comment is no part of the API.
      return [
        fileName,
        readFileSync(join(work, fileName), 'utf8').replace(/^ *\/\/ (@public|\(undocumented\)).*\n/gm, ''),
      ];
    }),
  );
}

function entriesOf(folder, name) {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return Object.entries(exports)
    .filter(([, target]) => target.import)
    .map(([path, target]) => ({
      folder,
      report: name + path.slice(1).replace('/', '-'),
      types: join(folder, target.import.types),
    }));
}

function configFor({ folder, report, types }, files, work) {
  const compilerOptions = { module: 'nodenext', target: 'es2023', strict: true, skipLibCheck: true, types: ['node'] };
  const silent = { default: { logLevel: 'none', addToApiReportFile: false } };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files } },
      apiReport: {
        enabled: true,
        reportFileName: report,
        reportFolder: work,
        reportTempFolder: join(work, 'temporary'),
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
}
