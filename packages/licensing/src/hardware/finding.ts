import { messageOf } from '@keyseal/core';
import type { Reading } from '../machine/types.js';

/** The outcome of one probe. With neither `value` nor `failure`, the computer does not have the reading. */
export interface Finding {
  /** The file, query or program that was asked. */
  source: string;
  value?: string;
  /** Why the probe gave no answer this time. */
  failure?: string;
}

export type Findings = Record<Reading, Finding>;

/** Runs one probe, keeping "there is none" apart from "could not read it". */
export async function find(
  source: string,
  read: () => string | undefined | Promise<string | undefined>,
): Promise<Finding> {
  try {
    const value = await read();
    return value === undefined ? { source } : { source, value };
  } catch (error) {
    return { source, failure: messageOf(error).replace(/\s+/g, ' ').trim() };
  }
}
