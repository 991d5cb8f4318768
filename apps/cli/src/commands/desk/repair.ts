import { defineCommand, usageError } from '../../framework/command.js';
import { JSON_OPTION } from '../../inputs.js';
import {
  deliver,
  MACHINE_OPTIONS,
  machineFrom,
  OUTPUT_OPTIONS,
  SECRET_OPTION,
  KEY_OPTIONS,
  signingFrom,
} from './license-options.js';
import { withMailingDesk } from './mailing.js';
import { PRODUCT, productFrom, withDesk } from './session.js';
import { ENTRY_TITLES, entryCells, printList } from './table.js';

const ADVICE = {
  'changed-part': 'repair: a part has changed',
  'uid-only': 'repair: it was issued from a UID',
  'new-device-key': 'repair: it has a new device key',
};

function oneMachine(options: { uid: string | undefined; request: string | undefined }): ReturnType<typeof machineFrom> {
  if ((options.uid === undefined) === (options.request === undefined))
    throw usageError('Give one of --uid and --request.');
  return machineFrom(options);
}

const recognise = defineCommand({
  name: 'recognise',
  summary: 'List the licenses that a computer has or had',
  options: { product: PRODUCT, ...MACHINE_OPTIONS, json: JSON_OPTION },
  run: (options) =>
    withDesk(async (desk) => {
      const product = await productFrom(desk, options.product);
      const known = await desk.issuing.recognise({ product, ...oneMachine(options) });
      printList(known, options.json, [...ENTRY_TITLES, 'Order', 'Next'], ({ license, repair }) => {
        const next = license.state !== 'active' ? '' : repair ? ADVICE[repair] : 'resend or renew';
        return [...entryCells(license), license.order, next];
      });
    }),
});

const repair = defineCommand({
  name: 'repair',
  summary: 'Give the same computer a license for its new request or UID, on the same seat',
  details: 'For a changed part, or a request from a computer that was licensed by its UID. It revokes nothing.',
  operands: ['ID'],
  options: {
    ...MACHINE_OPTIONS,
    force: { help: 'go ahead although the computer has nothing in common with the license' },
    ...KEY_OPTIONS,
    'secret-file': SECRET_OPTION,
    ...OUTPUT_OPTIONS,
  },
  run: (options, [id]) =>
    withMailingDesk(options, async (desk) => {
      const signing = signingFrom(options);
      const repaired = await desk.issuing.repair({ id, ...oneMachine(options), force: options.force }, signing);
      return deliver(desk, repaired, options, signing);
    }),
});

export const repairCommands = [recognise, repair];
