export * from './model.js';
export type { KeyAlgorithm, PublicKeyInfo, PublicKeyInput } from './keys/types.js';
export { computeUid } from './machine/uid.js';
export { formatProductFile, parseProductFile } from './product/file.js';
export type { Protector } from './protection/types.js';
export { parseHardwareFile } from './hardware/file.js';
export { diagnoseHardware, probeHardware } from './hardware/probe.js';
export type { HardwareDiagnosis, ReadingDiagnosis } from './hardware/probe.js';
export { systemProtector } from './protection/system.js';
