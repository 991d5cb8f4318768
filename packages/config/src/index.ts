// What a customer's app imports. Nothing here reaches signing or PFX code.
export type { Content } from './document/encoding.js';
export type { FolderOptions } from './document/folder.js';
export { readSignedFile, verifyManifest, verifyManifestFile } from './manifest/verify.js';
export type { ManifestVerdict } from './manifest/verify.js';
export { passphraseProvider, secretProvider } from './providers/derived.js';
export type { SecretSource, SecretsSource } from './providers/derived.js';
export { rsaProvider } from './providers/rsa.js';
export type { RsaProviderOptions } from './providers/rsa.js';
export { systemProvider } from './providers/system.js';
export type { ProtectionScope, SystemProviderOptions } from './providers/system.js';
export type { ProviderSettings, SectionProvider } from './providers/types.js';
export { createStoredKey, openStoredKey } from './secrets/keys.js';
export type { PrivateKeyInput, StoredKey } from './secrets/keys.js';
export { ASSET_LIMIT, generateSecret, isSealedAsset, openAsset, sealAsset } from './secrets/sealed.js';
export { openConfig, readConfig } from './sections/read.js';
export type { Config, ReadConfigOptions, SectionInfo } from './sections/read.js';
export { protectConfig, setConfigValue, unprotectConfig } from './sections/write.js';
export { protectConfigFile, setConfigFileValue, unprotectConfigFile } from './sections/write.js';
export type { EditedContent, EditedFile, EditFileOptions, EditOptions, EditOutcome } from './sections/write.js';
export type { Refusal, RefusalReason } from './signature/verdict.js';
export { verifyConfig, verifyConfigFile } from './signature/verify.js';
export type { ConfigSignature, ConfigVerdict, VerifyConfigOptions } from './signature/verify.js';
export { decryptSecret, encryptSecret } from './secrets/text.js';
export type { SecretFormat, SecretOptions } from './secrets/text.js';
export { createConnection } from './connections/connection.js';
export type { Connection } from './connections/connection.js';
export type { DriverOptions } from './connections/dialects.js';
export {
  decryptConnectionMap,
  encryptConnectionMap,
  openConnectionMap,
  readConnectionMap,
} from './connections/file.js';
export { createConnectionMap } from './connections/map.js';
export type {
  ConnectionMap,
  ConnectionMapDefinition,
  Deployment,
  HostEntry,
  NamedConnection,
} from './connections/map.js';
export type { ConnectionSettings, Driver } from './connections/settings.js';
export { CONFIG_LIMIT } from './document/xml.js';
