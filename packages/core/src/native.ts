import { messageOf } from './errors.js';

const VISUAL_CPP = 'It may need the Microsoft Visual C++ Redistributable, which a new Windows lacks.';

/** Why a native module did not load, in whole sentences. The loader's own words mislead: they blame a file that is there. */
export function whyNotLoaded(error: unknown, platform: string, arch: string): string {
  const { code } = Object(error) as { code?: string };
  const said = messageOf(error)
    .trim()
    .replace(/\s*\n\s*/g, ' ');
  if (code?.endsWith('MODULE_NOT_FOUND')) {
    const missing = /'[^']+'/.exec(said)?.[0] ?? 'A part of it';
    return `${missing} is not installed, or has no build for ${platform} on ${arch}.`;
  }
  const reason = `The system says: ${said.replace(/\.$/, '')}.`;
  return code === 'ERR_DLOPEN_FAILED' && platform === 'win32' ? `${reason} ${VISUAL_CPP}` : reason;
}
