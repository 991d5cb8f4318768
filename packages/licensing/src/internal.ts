// Shared by Keyseal's own packages. Not part of the public API.
export { DAY_MS, instantOf, isDateTime } from './dates.js';
export { messageOf, quote } from './errors.js';
export { writeFileAtomic } from './files/atomic.js';
export { fileError, systemCode } from './files/errors.js';
export { appDataFolder, keysealHome } from './files/folders.js';
export { readIfPresent, readLimited, readUpTo } from './files/read.js';
export { checkText, fieldNamed } from './product/values.js';
export { decodeText, detectEncoding, WINDOWS_1252_HIGH } from './text/decode.js';
export type { DetectedEncoding, TextEncodingName } from './text/decode.js';
export { parseJsonFile } from './text/json.js';
export { isRecord, withoutUndefined } from './text/record.js';
export { cleanTyped } from './text/typed.js';
export { diagnosisOf, hardwareFrom } from './hardware/probe.js';
export { protectorOfFile, readProtectedFile, writeProtectedFile } from './protection/file.js';
export { ownerOnly } from './protection/system.js';
export { formatPem, KEY_FILE_LIMIT } from './keys/parts.js';
export { readPrivateKey } from './keys/private.js';
export { chooseKey } from './keys/thumbprint.js';
