export type Handle = Buffer;

/** The part of pkcs11js in use, spelled out because that package is optional and may not be installed. */
export interface Pkcs11 {
  load(path: string): void;
  C_Initialize(options: { flags: number }): void;
  C_Finalize(): void;
  C_GetSlotList(tokenPresent: boolean): Handle[];
  C_GetTokenInfo(slot: Handle): { label: string; serialNumber: string; flags: number };
  C_OpenSession(slot: Handle, flags: number): Handle;
  C_CloseSession(session: Handle): void;
  C_Login(session: Handle, userType: number, pin: string): void;
  C_FindObjectsInit(session: Handle, template: Array<{ type: number; value: number | boolean }>): void;
  C_FindObjects(session: Handle, limit: number): Handle[];
  C_FindObjectsFinal(session: Handle): void;
  C_GetAttributeValue(session: Handle, object: Handle, template: Array<{ type: number }>): Array<{ value?: Buffer }>;
  C_SignInit(session: Handle, mechanism: { mechanism: number }, key: Handle): void;
  C_SignAsync(session: Handle, data: Buffer, output: Buffer): Promise<Buffer>;
}

// The numbers of the PKCS#11 standard.
export const FLAG = { osLocking: 0x2, serialSession: 0x4, tokenInitialized: 0x400 } as const;
export const USER = { normal: 1, contextSpecific: 2 } as const;
export const CLASS = { certificate: 1, publicKey: 2, privateKey: 3 } as const;
export const MECHANISM = { rsaPkcs: 0x1, ecdsa: 0x1041 } as const;
export const ATTRIBUTE = {
  class: 0x0,
  label: 0x3,
  value: 0x11,
  id: 0x102,
  sign: 0x108,
  modulus: 0x120,
  publicExponent: 0x122,
  ecParameters: 0x180,
  ecPoint: 0x181,
  alwaysAuthenticate: 0x202,
} as const;
