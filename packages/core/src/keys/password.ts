import { KeysealError } from '../errors.js';
import { wrongPassword } from './errors.js';

/** A password, or a function that asks for one and is called only when the file needs it. */
export type PasswordSource = string | (() => Promise<string>);

/** A password as bytes: PKCS#5 schemes take `utf8`, PKCS#12 schemes `bmp`. */
export interface Secret {
  utf8: Buffer;
  bmp: Buffer;
}

/** Runs `attempt` with each likely secret until one gives a result. */
export type Unlock = <Result>(attempt: (secret: Secret) => Promise<Result | undefined>) => Promise<Result>;

export function secretOf(password: string): Secret {
  return { utf8: Buffer.from(password), bmp: Buffer.from(`${password}\0`, 'utf16le').swap16() };
}

/** Asks for the password at most once, and tries first what opened an earlier part of the file. */
export function createUnlock(source: PasswordSource | undefined): Unlock {
  // .NET writes an empty password with its terminator, and a null one without.
  const blank = [secretOf(''), { utf8: Buffer.alloc(0), bmp: Buffer.alloc(0) }];
  let secrets = typeof source === 'string' && source ? [...spellings(source), ...blank] : blank;
  let ask = typeof source === 'function' ? source : undefined;

  return async (attempt) => {
    const tried = new Set<Secret>();
    for (;;) {
      for (const secret of secrets.filter((each) => !tried.has(each))) {
        tried.add(secret);
        const result = await attempt(secret);
        if (result === undefined) continue;
        secrets = [secret, ...secrets.filter((each) => each !== secret)];
        return result;
      }
      if (!ask) throw source === undefined ? passwordNeeded() : wrongPassword();
      secrets = [...spellings(await ask()), ...secrets];
      ask = undefined;
    }
  };
}

/** Accents may be typed composed or not, and OpenSSL before 1.1 took each UTF-8 byte for a character. */
function spellings(password: string): Secret[] {
  const forms = [...new Set([password, password.normalize('NFC'), password.normalize('NFD')])].map(secretOf);
  const utf8 = Buffer.from(password);
  return utf8.length === password.length ? forms : [...forms, { utf8, bmp: secretOf(utf8.toString('latin1')).bmp }];
}

function passwordNeeded(): KeysealError {
  return new KeysealError(
    'wrong-password',
    'The key is protected by a password, and none was given. Give its password.',
  );
}
