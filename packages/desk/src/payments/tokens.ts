import { HOUR_MS, KeysealError, quote } from '@keyseal/core';
import { checkText } from '@keyseal/licensing/model';
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import type { Store } from '../storage/store.js';
import type { ApiTokenRow } from './tables.js';
import type { ApiToken, NewApiToken } from './types.js';

const PREFIX = 'keyseal_';
const MAX_NAME_LENGTH = 100;

/** The credentials with which another shop creates orders through the server. */
export class ApiTokens {
  /** @internal */
  constructor(private readonly store: Store) {}

  /** Throws `bad-token-name`. */
  async create({ name: typed }: { name: string }): Promise<NewApiToken> {
    const name = checkText("The token's name", typed).replace(/\s+/g, ' ').trim();
    if (name === '' || name.length > MAX_NAME_LENGTH) {
      throw badName(`Name the token after the shop that will use it, in at most ${MAX_NAME_LENGTH} characters.`);
    }
    const token = PREFIX + randomBytes(32).toString('hex');
    const row: ApiTokenRow = {
      id: randomUUID(),
      name,
      hash: hashOf(token),
      ending: token.slice(-4),
      created_at: new Date().toISOString(),
      last_used_at: null,
      revoked_at: null,
    };
    await this.store.write(async ({ db }) => {
      const inUse = await db.selectFrom('api_tokens').select('name').where('revoked_at', 'is', null).execute();
      if (inUse.some((other) => sameName(other.name, name))) {
        throw badName(`There is already a token ${quote(name)}. Choose another name, or revoke that one.`);
      }
      await db.insertInto('api_tokens').values(row).execute();
    });
    return { ...tokenOf(row), token };
  }

  /** The newest first, with the revoked ones. */
  async list(): Promise<ApiToken[]> {
    const rows = await this.store.read(({ db }) =>
      db.selectFrom('api_tokens').selectAll().orderBy('created_at', 'desc').execute(),
    );
    return rows.map(tokenOf);
  }

  /** Takes a token's id or name. Throws `unknown-token`. */
  async revoke(idOrName: string): Promise<void> {
    const found = (await this.list()).filter(({ id, name }) => id === idOrName || sameName(name, idOrName.trim()));
    // The text is not repeated: it may be the token itself.
    if (found.length === 0) throw new KeysealError('unknown-token', 'No API token has that name. List the tokens.');
    const ids = found.map(({ id }) => id);
    await this.store.write(({ db }) =>
      db
        .updateTable('api_tokens')
        .set({ revoked_at: new Date().toISOString() })
        .where('id', 'in', ids)
        .where('revoked_at', 'is', null)
        .execute(),
    );
  }

  /** Throws `bad-token` for one that is unknown or revoked. */
  async check(token: string): Promise<ApiToken> {
    const hash = hashOf(token.trim());
    const row = await this.store.read(({ db }) =>
      db.selectFrom('api_tokens').selectAll().where('hash', '=', hash).executeTakeFirst(),
    );
    if (!row || row.revoked_at) {
      throw new KeysealError('bad-token', 'The API token is missing, wrong or revoked. Create one with keyseal token.');
    }
    if (row.last_used_at && Math.abs(Date.now() - Date.parse(row.last_used_at)) < HOUR_MS) return tokenOf(row);
    const used = { last_used_at: new Date().toISOString() };
    await this.store.write(({ db }) => db.updateTable('api_tokens').set(used).where('id', '=', row.id).execute());
    return tokenOf({ ...row, ...used });
  }
}

// 256 random bits need neither a salt nor a slow hash.
function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

function sameName(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}

function badName(message: string): KeysealError {
  return new KeysealError('bad-token-name', message);
}

function tokenOf({ id, name, ending, created_at, last_used_at, revoked_at }: ApiTokenRow): ApiToken {
  return {
    id,
    name,
    ending,
    createdAt: created_at,
    lastUsedAt: last_used_at ?? undefined,
    revokedAt: revoked_at ?? undefined,
  };
}
