import { isDateTime, KeysealError, parseCalendarDate, quote } from '@keyseal/core';
import type { CalendarDate } from '@keyseal/core';
import libraries from '../libraries.cjs';
import type { Terms } from '../license/types.js';
import type { Finding, ValidResult } from './result.js';

export interface Build {
  /** This app's version. Without it, a license's version range is not applied. */
  appVersion?: string;
  /** The day this build was made. Without it, a license's "updates until" is not applied. */
  buildDate?: CalendarDate;
}

/** Accepts versions such as "2.1" and .NET's "2.1.0.55". */
export function checkBuild({ appVersion, buildDate }: Build): Build {
  const version = appVersion === undefined ? undefined : semanticVersion(appVersion);
  if (appVersion !== undefined && version === undefined) {
    throw new KeysealError(
      'bad-version',
      `The app version ${quote(appVersion)} is not a version. Write it like 2.1.0.`,
    );
  }
  if (buildDate === undefined) return { appVersion: version };
  const date = parseCalendarDate(isDateTime(buildDate) ? buildDate.slice(0, 10) : buildDate, 'build date');
  return { appVersion: version, buildDate: date };
}

function semanticVersion(version: string): string | undefined {
  if (/^((0|[1-9]\d{0,8})\.){2}(0|[1-9]\d{0,8})$/.test(version)) return version;
  return libraries.valid()(version) ?? libraries.coerce()(version)?.version;
}

export function refuseBuild({ versions, updatesUntil }: Terms, { appVersion, buildDate }: Build): Finding | undefined {
  if (versions && appVersion && !libraries.satisfies()(appVersion, versions, { includePrerelease: true })) {
    return { id: 'version-not-covered', values: { versions, appVersion } };
  }
  if (updatesUntil && buildDate && buildDate > updatesUntil) return { id: 'updates-ended', values: { updatesUntil } };
  return undefined;
}

export function uncheckedTerms(
  { versions, updatesUntil }: Terms,
  { appVersion, buildDate }: Build,
): ValidResult['unchecked'] {
  return [
    ...(versions && !appVersion ? (['versions'] as const) : []),
    ...(updatesUntil && !buildDate ? (['updatesUntil'] as const) : []),
  ];
}
