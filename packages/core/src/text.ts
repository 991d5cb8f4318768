// Reads text and JSON as editors really save them.
export { decodeText, detectEncoding, NOT_WESTERN, WINDOWS_1252_HIGH } from './text/decode.js';
export type { DetectedEncoding, TextEncodingName } from './text/decode.js';
export { parseJsonFile } from './text/json.js';
