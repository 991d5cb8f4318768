// Types and pure functions with no Node imports, for renderers.
export { addDays, daysBetween, isCalendarDate, localDate, parseCalendarDate } from '@keyseal/core';
export type { CalendarDate } from '@keyseal/core';
export { isKeysealError, KeysealError } from '@keyseal/core';
export { MAX_TEXT_LENGTH } from './intake/max-length.js';
export type { CarriedSecret, License, LicenseType, Terms } from './license/types.js';
export type {
  ActivationRequest,
  DevicePublicKey,
  Fingerprint,
  Hardware,
  HardwareSource,
  Reading,
} from './machine/types.js';
export { isUid, parseUid, uidCheckCode } from './machine/uid-text.js';
export { findProductKey, isMistypedProductKey } from './online/product-key.js';
export type { RefreshOutcome, SeatRelease } from './online/types.js';
export { portalUrl } from './online/wire.js';
export type { SeatedComputer } from './online/wire.js';
export { defineProduct, definitionOf, editionTerm, productName } from './product/define.js';
export { FIELD_TYPES } from './fields/types.js';
export type * from './fields/types.js';
export { warnOfUnknownFeature } from './product/features.js';
export type { EmbeddedFeature } from './product/features.js';
export type { ImportedProduct, WithImportedProduct } from './product/imported.js';
export type * from './product/types.js';
export { checkText, completeFields, defaultValue, fieldLabel, fieldNamed, parseFieldValue } from './fields/values.js';
export { fieldsFilledByTerms } from './license/field-terms.js';
export { addLength, checkLength, describeLength } from './license/length.js';
export type { TermLength } from './license/length.js';
export { checkMailAddress, checkPlausibleDate } from './license/plausible.js';
export { checkTerms } from './license/terms.js';
export { fillMessage, RESULT_MESSAGES } from './verify/messages.js';
export type { MessageId, MessageValues } from './verify/messages.js';
export type { Reason, RefusedResult, Status, UpcomingLicense, ValidResult, VerifyResult } from './verify/result.js';
/* eslint-disable no-restricted-imports -- The issuer's page needs these, and they sign nothing. */
export { issueNotices } from './issuing/notices.js';
export type { IssueNotice, NoticeContext } from './issuing/notices.js';
