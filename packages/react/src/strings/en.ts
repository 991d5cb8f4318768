import { RESULT_MESSAGES } from '@keyseal/licensing/model';
import type { MessageId } from '@keyseal/licensing/model';
import type { FirstMessageId } from './first-results.js';

// Vendors have written whole tables of these. A new phrase goes into LATER_PHRASES, which such a table may lack.
const PHRASES = {
  cancel: 'Cancel',
  close: 'Close',
  done: 'Done',
  retry: 'Retry',
  copy: 'Copy',
  copied: 'Copied',
  save: 'Save…',
  saved: 'Saved as {path}',
  mail: 'Send by email',

  activateTitle: 'Activate {product}',
  replaceTitle: 'Enter a new license for {product}',
  replaceHint: 'Your current license stays until the new one is accepted.',
  sendStep: 'Send the vendor your activation request',
  uid: 'UID',
  uidOfComputer: 'UID of this computer',
  copyUid: 'Copy UID',
  checkCode: 'Check code',
  checkCodeHint: 'On the phone, read out the UID and the check code.',
  reading: 'Reading this computer…',
  request: 'Activation request',
  requestHint: 'The UID works too, but a license made from the request can outlast a repair or a reinstall.',
  requestIncomplete:
    'Part of the hardware could not be read. This request works, but its license may not outlast a repair.',
  requestComplete: 'All of the hardware has been read now. Copy, save or send the request again, and use the new one.',
  copyRequest: 'Copy request',
  showRequest: 'QR code',
  qrCode: 'QR code of the activation request',
  qrHint: 'No network on this computer? Scan the code with a phone, and send the text from there.',
  requestSubject: 'Activation request for {product}',
  receiptSubject: 'Deactivation receipt for {product}',
  mailHint: 'If no email opened, copy the text and send it to {email}.',
  pasteStep: 'Enter the license that you get back',
  license: 'License',
  licensePlaceholder: 'Paste the license, or the whole email, or drop the license file here',
  openFile: 'Open license file…',
  activate: 'Activate',
  activated: '{product} is activated',
  uncheckedTitle: 'Your license could not be checked',
  cancelTitle: 'Close without activating?',
  cancelLocked: 'The paid features stay locked. You can activate at any time.',
  cancelUnchanged: 'The text that you entered is discarded, and nothing changes.',
  cancelConfirm: 'Close without activating',
  cancelBack: 'Go back',

  licenseTitle: 'Your license',
  type: 'Type',
  typeSingle: 'Single computer',
  typeVolume: 'Volume',
  typeTrial: 'Trial',
  customer: 'Licensed to',
  created: 'Created',
  starts: 'Starts',
  expires: 'Expires',
  never: 'Never',
  graceDays: 'Days of grace',
  versions: 'Versions',
  updatesUntil: 'Updates until',
  licenseId: 'License ID',
  features: 'Features',
  included: 'Included',
  notIncluded: 'Not included',
  daysLeft: '{count} days left.',
  oneDayLeft: '1 day left.',
  lastDay: 'Today is the last day.',
  trialBanner: 'You are using a trial.',
  expiringBanner: 'Your license expires on {expires}.',
  upcomingNotice: 'Your new license is saved. It takes over by itself on {starts}, and you need do nothing more.',
  enterLicense: 'Enter license…',
  replaceLicense: 'Replace license…',
  featureLocked: 'This feature needs a license.',
  featureNotIncluded: 'Your license does not include this feature.',
  featureNotInTrial: 'The trial does not include this feature.',

  deactivate: 'Deactivate…',
  deactivateTitle: 'Deactivate on this computer?',
  deactivateWarning:
    'This license, the earlier ones for this computer and any saved renewal will never work on this computer again. You get a receipt to send to the vendor, who can then issue a license for another computer.',
  deactivateConfirm: 'Deactivate',
  receipt: 'Deactivation receipt',
  receiptTitle: 'License deactivated',
  receiptHint: 'Send this receipt to the vendor, with the activation request of your new computer.',
  showReceipt: 'Show last receipt',
  importList: 'Import revocation list…',
  listImported: 'Revocation list {number} is in use.',
};

const LATER_PHRASES = {
  buy: 'Buy…',
  renew: 'Renew…',
  noBrowser: 'No browser opened. Go to {address}',
  supportAddress: 'Contact the vendor:',

  keyStep: 'Enter your product key',
  keyOrLicense: 'Product key or license',
  keyPlaceholder: 'Type the key, or paste the whole email. A license or its file works too.',
  keyMissing: 'Enter your product key, which is five groups of five letters and digits, or paste a license.',
  keyAgain: 'With a product key, just enter it again.',
  lostKey: 'Lost your key?',
  waiting: 'One moment…',
  otherWay: 'No key, or no network? Use the activation request',
  otherDevice: 'Activate from another device…',
  otherDeviceTitle: 'Activate from another device',
  portalCode: "QR code of the vendor's license page",
  portalSteps:
    'Scan the code with a phone, and enter your product key on the page that opens. Bring the license file that you get to this computer, and open it here.',
  portalByFile: 'No phone? Save the request, and hand it in on any computer at {address}',
  openPortal: 'Open in browser',
  computers: 'Computers that use this key',
  unnamedComputer: 'Unnamed computer',
  activatedAt: 'Activated {time}',
  move: 'Move here…',
  moveTitle: 'Move the seat from {name}?',
  moveWarning:
    'That computer loses its license, and this one is activated. If you can, deactivate there instead: that uses up no move.',
  moveConfirm: 'Move the seat',
  movesLeft: 'Moves left: {count}',
  noMovesLeft: 'No move is left for now. Deactivate on one of these computers, or contact the vendor.',
  manage: 'Your computers',
  checkRenewal: 'Check for a renewal',
  checkDate: 'Check the date online',
  refreshChanged: 'Your license has been brought up to date.',
  refreshStopped: 'The state of your license has changed, as shown above.',
  refreshUnchanged: 'There is nothing new. If you have just paid, try again in a few minutes.',
  refreshUnreachable:
    'The server could not be reached, and your license stays as it is. Try again later, or get the new license on another device at {address}',
  refreshNotPossible:
    'This license cannot be renewed online. Enter your product key, or the new license from the vendor.',
  deactivateOnline:
    'The paid features stop on this computer, and its seat becomes free for another one. To come back, you need your product key or a new license.',
  seatFreed: 'The seat is free. Enter your product key on the other computer. You need not send this receipt.',
  seatPending: 'The seat is not free yet. It will be when this app next runs online.',
  receiptToPortal: 'To free it now, scan the code with a phone, or hand in the receipt at {address}',
};

export type Phrase = keyof typeof PHRASES | keyof typeof LATER_PHRASES;

/** Everything that an end user reads. `{name}` stands for a value. */
export interface Strings
  extends Record<keyof typeof PHRASES, string>, Partial<Record<keyof typeof LATER_PHRASES, string>> {
  /** The verdicts on a license, by `messageId`. */
  results: Record<FirstMessageId, string> & Partial<Record<MessageId, string>>;
  /** Failures, by code. One without an entry shows its English message, which is also `{message}`. */
  errors: Record<string, string>;
  /** Labels of the product's fields, by field name. */
  fields: Record<string, string>;
  /** The product's categories, by their text in the product. */
  categories: Record<string, string>;
}

/** A table with nothing left out. */
export type AllStrings = Required<Strings> & { results: Record<MessageId, string> };

export const en: AllStrings = {
  ...PHRASES,
  ...LATER_PHRASES,
  results: RESULT_MESSAGES,
  errors: {
    'hardware-unreadable': 'The hardware of this computer could not be read just now. Try again in a moment.',
    'drop-unreadable': 'That could not be read. Drop the license file itself, not a folder.',
  },
  fields: {},
  categories: {},
};
