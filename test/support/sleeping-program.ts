const [HEADERS, SECTION, ADDRESS] = [0x200, 0x200, 0x1000];
// Offsets in the one section, after the code.
const [IMPORTS, THUNK, FUNCTION_NAME, DLL_NAME] = [0x20, 0x50, 0x60, 0x70];

/** A Windows x64 program that ignores its arguments and sleeps for two minutes, as a tool does when WMI hangs. */
export function sleepingProgram() {
  const file = Buffer.alloc(HEADERS + SECTION);
  const put = (start, fields) => {
    for (const [offset, value] of fields) {
      if (typeof value === 'string') file.write(value, start + offset, 'latin1');
      else file.writeUInt32LE(value, start + offset);
    }
  };
  const pair = (low, high) => low + high * 0x10000;

  // prettier-ignore
  const parts = [
    // The DOS header; then the file header: x64, one section, an optional header of 240 bytes, executable.
    [0, [[0, 'MZ'], [0x3c, 0x40], [0x40, 'PE'], [0x44, pair(0x8664, 1)], [0x54, pair(240, 0x23)]]],
    // The optional header: PE32+, entry point, base, alignments, Windows 6, sizes, console, stack, heap and imports.
    [0x58, [[0, 0x20b], [16, ADDRESS], [24, 0x400000], [32, 0x1000], [36, 0x200], [40, 6], [48, 6], [56, 0x2000]]],
    [0x58, [[60, HEADERS], [68, 3], [72, 0x100000], [88, 0x100000], [108, 16], [120, ADDRESS + IMPORTS], [124, 40]]],
    // The section's header: code that may be read, written and run.
    [0x148, [[0, '.text'], [8, SECTION], [12, ADDRESS], [16, SECTION], [20, HEADERS], [36, 0xe0000020]]],
    // sub rsp, 40; mov ecx, 120000; call [Sleep]; add rsp, 40; ret
    [HEADERS, [[0, '\x48\x83\xec\x28\xb9'], [5, 120_000], [9, '\xff\x15'], [11, THUNK - 15], [15, '\x48\x83\xc4\x28\xc3']]],
    // The one import.
    [HEADERS, [[IMPORTS + 12, ADDRESS + DLL_NAME], [IMPORTS + 16, ADDRESS + THUNK], [THUNK, ADDRESS + FUNCTION_NAME]]],
    [HEADERS, [[FUNCTION_NAME + 2, 'Sleep'], [DLL_NAME, 'kernel32.dll']]],
  ];
  for (const [start, fields] of parts) put(start, fields);
  return file;
}
