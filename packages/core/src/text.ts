// Reads text and JSON as editors really save them.
export { lineInUnknownCodePage } from './text/code-page.js';
export { decodeText, detectEncoding, WINDOWS_1252_HIGH } from './text/decode.js';
export type { DetectedEncoding, TextEncodingName } from './text/decode.js';
export { parseJsonFile } from './text/json.js';
