/** What an end user reads for each outcome. `{name}` stands for a value of the result. */
export const RESULT_MESSAGES = {
  ok: 'Your license is active.',
  grace: 'Your license expired on {expires}. It keeps working until {graceEnds}; renew it before then.',
  trial: 'You are using a trial. Activate a license to keep its features after it ends.',
  'not-activated': 'This app is not activated yet. Paste your license to unlock its features.',
  altered:
    'This license was changed after it was issued. Paste it again from the original message, or ask the vendor to resend it.',
  untrusted:
    'This license was not signed with a key that this app trusts. Update the app, or ask the vendor for a new license.',
  'wrong-machine':
    'This license belongs to another computer. Send the vendor the UID of this one to get a license for it.',
  'part-changed':
    'A part of this computer seems to have changed since this license was issued. Send the vendor a new activation request to get a license for it.',
  'wrong-product': 'This license is for another product. Check that you pasted the right one.',
  expired: 'Your license expired on {expires}. Ask the vendor to renew it.',
  'expired-after-leap':
    'This computer says that today is {today}, and your license ends on {expires}. If the date is wrong, correct it; if it is right, ask the vendor to renew the license.',
  'trial-ended': 'Your trial has ended. Activate a license to keep using the paid features.',
  'trial-unsaved':
    'The trial cannot run, because the app cannot save anything on this computer. Free some disk space, or check the access rights of its data folder.',
  'kept-for-later':
    'This license is saved, and starts by itself on {starts}. If that day has already come, correct the date of this computer.',
  'not-yet-valid': 'This license starts on {starts}. Activate it then, or correct the date of this computer.',
  'version-not-covered':
    'This license covers versions {versions}, and this is {appVersion}. Ask the vendor for an upgrade, or install a covered version.',
  'updates-ended':
    'This license covers versions released up to {updatesUntil}. Renew your updates, or install an earlier version.',
  revoked: 'The vendor has withdrawn this license. Contact the vendor for a new one.',
  deactivated: 'The license was deactivated on this computer. Ask the vendor for a new one to use the app here again.',
  'clock-rolled-back':
    'The date of this computer seems to be in the past. Correct it; if it is right, ask the vendor for a fresh license.',
  'newer-format': 'This license needs a newer version of the app. Update the app and try again.',
  'field-misfit':
    'This license is genuine, but this version of the app cannot read its {field}. Update the app, or send the vendor this message.',
  rejected: 'This license does not apply here. Contact the vendor.',
  empty: 'There is no license here yet. Paste the text that the vendor sent, or open the license file.',
  'not-a-license': 'This text holds no license. Paste the long block of letters and digits that the vendor sent.',
  'is-uid': 'This is a UID, not a license. Send it to the vendor, and paste the license that you get back.',
  'is-request':
    'This is an activation request, not a license. Send it to the vendor, and paste the license that you get back.',
  'is-receipt': 'This is a deactivation receipt, not a license. Send it to the vendor to move your license.',
  'is-revocation-list': 'This is a list of withdrawn licenses, not a license. Paste the license that the vendor sent.',
  'end-missing': 'The end of the license is missing. Copy all of it, down to the last character, and paste it again.',
  'start-missing':
    'The beginning of the license is missing. Copy all of it, from the first character, and paste it again.',
  malformed:
    'This license is damaged. Paste it again from the original message, or ask the vendor to resend it as a file.',
  'too-large': 'This text is far too large to be a license. Paste only the license, or choose the license file.',
  'hardware-unreadable':
    'The hardware of this computer could not be read just now. Your license is kept; try again in a moment.',
  refunded: 'This purchase was refunded, so its license has ended. Buy a new one, or contact the vendor.',
  'seat-released':
    'This computer was removed from its product key. Enter the key again to use the app here, or contact the vendor.',
  'is-product-key':
    'This is a product key, and this version of the app takes only a license. Send the vendor the key with your activation request.',
  'mistyped-key': 'This product key has a typo. Compare it with the original: it has five groups of five characters.',
  'unknown-key':
    'The vendor does not know this product key. Use the key from the latest message, or contact the vendor.',
  'key-for-other-product': 'This product key is for another product. Check that you entered the right one.',
  'no-seats':
    'This product key is in use on all the computers that it allows. Move it from one of them, or buy another seat.',
  'order-ended': 'The purchase behind this product key has ended or was refunded. Renew it, or contact the vendor.',
  'too-many-moves':
    'This product key has been moved to another computer too often. Contact the vendor to move it again.',
  'server-unreachable':
    'The activation server could not be reached. Check the internet connection and try again, or activate from another device.',
  'server-busy': 'The activation server has had too many requests. Wait a minute and try again.',
  'server-fault':
    'The activation server gave no usable answer. Try again later, or send the vendor your activation request.',
} as const;

export type MessageId = keyof typeof RESULT_MESSAGES;
export type MessageValues = Readonly<Record<string, string | number>>;

export function fillMessage(template: string, values: MessageValues = {}): string {
  return template.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole));
}
