import { instantOf, isKeysealError } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import { Misfit } from '../license/misfit.js';
import { hasDoubledField, parseLicenseSteps, readUntyped, typeLicense } from '../license/read.js';
import type { License } from '../license/types.js';
import type { HardwareMemory } from '../machine/source.js';
import type { Product } from '../product/types.js';
import { checkSignatureSteps } from '../signature/check.js';
import type { Trust } from '../signature/check.js';
import { misshapen } from '../xml/elements.js';
import type { Steps } from '../xml/steps.js';
import { findLicensesSteps } from './find.js';
import type { Search } from './find.js';
import { refuseMachine } from './machine-rules.js';
import { resultOf } from './result.js';
import type { Finding, VerifyResult } from './result.js';
import { judgeTime } from './time-rules.js';
import { refuseBuild, uncheckedTerms } from './version-rules.js';
import type { Build } from './version-rules.js';

export interface Authentic<Fields extends FieldDefinitions> {
  license: License<Fields>;
  xml: string;
}

export interface Circumstances extends Build {
  now: Date;
  hardware: HardwareMemory;
  revoked?: ReadonlySet<string>;
  deactivated?: boolean;
  latestSeen?: number;
}

/** The licenses in a text that a trusted key signed for this product, newest first. */
export function* authenticate<Fields extends FieldDefinitions>(
  input: string | Uint8Array,
  product: Product<Fields>,
  trust: Trust,
): Steps<Search<Authentic<Fields>>> {
  let misfit: Misfit | undefined;
  const search = yield* findLicensesSteps(input, function* (xml) {
    const parsed = yield* parseLicenseSteps(xml);
    try {
      const { canonical } = yield* checkSignatureSteps(parsed, trust);
      return { license: typeLicense(readUntyped(parsed.root, canonical), product), xml };
    } catch (error) {
      if (error instanceof Misfit) misfit = error;
      throw isKeysealError(error, 'altered') && hasDoubledField(parsed.root, product.fields)
        ? misshapen('a field is given twice')
        : error;
    }
  });
  if (misfit) search.refusal = { id: 'field-misfit', values: { field: misfit.field, cause: misfit.message } };
  search.found.sort((left, right) => instantOf(right.license.createdAt) - instantOf(left.license.createdAt));
  return search;
}

/** A mail thread may quote several licenses: the newest valid one wins, else the newest says why not. */
export async function bestOf<Fields extends FieldDefinitions>(
  { found, refusal }: Search<Authentic<Fields>>,
  judgeOne: (candidate: Authentic<Fields>) => Promise<VerifyResult<Fields>>,
): Promise<VerifyResult<Fields>> {
  let newest: VerifyResult<Fields> | undefined;
  for (const candidate of found) {
    const result = await judgeOne(candidate);
    if (result.valid) return result;
    newest ??= result;
  }
  return newest ?? resultOf(refusal);
}

/** Applies the rules to an authentic license. */
export async function judge<Fields extends FieldDefinitions>(
  license: License<Fields>,
  product: Product<Fields>,
  circumstances: Circumstances,
): Promise<VerifyResult<Fields>> {
  const { now, latestSeen, revoked, deactivated, hardware } = circumstances;
  if (revoked?.has(license.id)) return resultOf({ id: 'revoked' }, license);
  if (deactivated) return resultOf({ id: 'deactivated' }, license);
  const finding =
    (await checkMachine(license, product.appName, hardware)) ??
    refuseBuild(license.terms, circumstances) ??
    judgeTime(license, now, latestSeen);
  const result = resultOf(finding, license);
  if (!result.valid) return result;
  const unchecked = uncheckedTerms(license.terms, circumstances);
  return (await ownRejection(license, product)) ?? (unchecked?.length ? { ...result, unchecked } : result);
}

export async function checkMachine(
  license: Pick<License, 'type' | 'uid' | 'request'>,
  appName: string,
  hardware: HardwareMemory,
): Promise<Finding | undefined> {
  if (license.type === 'Volume') return undefined;
  try {
    const finding = refuseMachine(license, appName, await hardware());
    if (finding?.id !== 'hardware-unreadable') return finding;
    return refuseMachine(license, appName, await hardware({ retryFailed: true }));
  } catch {
    return { id: 'hardware-unreadable' };
  }
}

async function ownRejection<Fields extends FieldDefinitions>(
  license: License<Fields>,
  product: Product<Fields>,
): Promise<VerifyResult<Fields> | undefined> {
  let outcome;
  try {
    outcome = await product.validate?.(license);
  } catch {
    outcome = false;
  }
  if (outcome === true || outcome === undefined) return undefined;
  const rejected = resultOf({ id: 'rejected' }, license);
  if (typeof outcome !== 'string' || outcome === '') return rejected;
  const { messageId: _standard, ...rest } = rejected;
  return { ...rest, message: outcome };
}
