import { defineCommand } from '../../framework/command.js';
import { note, print } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { withDesk } from './session.js';
import { printList } from './table.js';

const create = defineCommand({
  name: 'token create',
  summary: 'Create an API token, with which a shop makes orders on the server',
  operands: ['NAME'],
  options: {},
  run: (_, [name]) =>
    withDesk(async (desk) => {
      print((await desk.tokens.create({ name })).token);
      note("Put it in the shop's settings now: it cannot be shown again.");
    }),
});

const list = defineCommand({
  name: 'token list',
  summary: 'List the API tokens',
  options: { json: JSON_OPTION },
  run: ({ json }) =>
    withDesk(async (desk) =>
      printList(await desk.tokens.list(), json, ['Name', 'Ends in', 'Created', 'Last used', 'Revoked'], (token) => [
        token.name,
        token.ending,
        token.createdAt.slice(0, 10),
        token.lastUsedAt?.slice(0, 10) ?? 'never',
        token.revokedAt?.slice(0, 10),
      ]),
    ),
});

const revoke = defineCommand({
  name: 'token revoke',
  summary: 'Revoke an API token; its orders stay',
  operands: ['NAME'],
  options: {},
  run: (_, [name]) => withDesk((desk) => desk.tokens.revoke(name)),
});

export const apiTokenCommands = [create, list, revoke];
