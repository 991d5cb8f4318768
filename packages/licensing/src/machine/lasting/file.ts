import { isRecord } from '@keyseal/core';
import { ownerOnly, protectorOfFile, readProtectedFile, writeProtectedFile } from '@keyseal/core/protection';
import type { Protector } from '@keyseal/core/protection';
import { isReadingsRecord } from './record.js';
import type { ReadingsRecord } from './record.js';

const VERSION = 1;

/** What a process can learn about its computer without starting a program. */
export interface Evidence {
  volumeSerial: number;
  processor: string;
  hostName: string;
}

/** The record between two starts. Nothing here fails: without the file, a start probes. */
export class ReadingsFile {
  constructor(
    private readonly path: string,
    private readonly evidence: () => Evidence,
    private readonly protector: () => Promise<Protector | undefined>,
  ) {}

  /** Undefined unless this user stored it on this computer. */
  async read(): Promise<ReadingsRecord | undefined> {
    try {
      const named = protectorOfFile(this.path);
      const protector = named && (await this.encryption());
      // Anyone can write an unencrypted file, and `readProtectedFile` would open it.
      if (!protector || protector.name !== named) return undefined;
      const stored: unknown = JSON.parse(Buffer.from(await readProtectedFile(this.path, protector)).toString());
      if (!isRecord(stored) || stored.version !== VERSION || !isReadingsRecord(stored.record)) return undefined;
      const { volumeSerial, processor, hostName } = this.evidence();
      const sameVolume = Number.parseInt(stored.record.readings.volumeSerial?.value ?? '', 16) === volumeSerial;
      return sameVolume && stored.processor === processor && stored.hostName === hostName ? stored.record : undefined;
    } catch {
      return undefined;
    }
  }

  /** Resolves to whether it is stored. */
  async write(record: ReadingsRecord): Promise<boolean> {
    try {
      const protector = await this.encryption();
      if (!protector) return false;
      const { processor, hostName } = this.evidence();
      const content = JSON.stringify({ version: VERSION, processor, hostName, record });
      await writeProtectedFile(this.path, Buffer.from(content), protector);
      return true;
    } catch {
      return false;
    }
  }

  private async encryption(): Promise<Protector | undefined> {
    const protector = await this.protector();
    return protector?.name === ownerOnly.name ? undefined : protector;
  }
}
