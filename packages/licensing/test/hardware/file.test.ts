import { expect, test } from 'vitest';
import { parseHardwareFile } from '../../src/hardware/file.js';

test('keeps values untrimmed and reads null as absent, in UTF-16 too', () => {
  const text = '\uFEFF{"boardSerial": " Nº 7 ", "diskSerial": null, "volumeSerial": ""}\r\n';
  for (const content of [text, Buffer.from(text, 'utf16le')]) {
    expect(parseHardwareFile(content)).toStrictEqual({ boardSerial: ' Nº 7 ', volumeSerial: '' });
  }
});

test.each([
  ['{"boardserial": "A"}', 'bad-hardware-file', 'unknown reading "boardserial". Use processorId, boardSerial'],
  ['{"failed": ["diskSerial"]}', 'bad-hardware-file', 'unknown reading "failed"'],
  ['{"volumeSerial": 123456}', 'bad-hardware-file', 'must give volumeSerial as text'],
  [Buffer.from('{"boardSerial": "Nº 7"}', 'latin1'), 'bad-hardware-file', 'Save it as UTF-8'],
  ['[]', 'bad-hardware-file', 'must hold one object'],
  ['{"boardSerial": ', 'bad-json', 'hardware file is not valid JSON'],
])('refuses %s', (content, code, cause) => {
  expect(() => parseHardwareFile(content)).toThrow(
    expect.objectContaining({ code, message: expect.stringContaining(cause) }),
  );
});
