import { app } from 'electron';
import type { WebContents, WebFrameMain } from 'electron';

/** Where `createSecureWindow` serves its pages. The name is reserved, and never looked up. */
export const PAGE_ORIGIN = 'https://app.invalid';

const FOREIGN_PROTOCOLS = ['data:', 'blob:', 'about:', 'ftp:', 'chrome-error:', 'chrome-extension:', 'devtools:'];
const LOOPBACK_HOSTS = ['localhost', '127.0.0.1', '[::1]'];

/**
 * The default sender check: a local file, the app's own protocol or a secure window's page, and until the app is
 * packaged, a development server on this computer.
 */
export function isAppPage(url: URL): boolean {
  if (url.protocol === 'file:') return url.host === '' || isInsideApp(url);
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return !FOREIGN_PROTOCOLS.includes(url.protocol);
  return url.origin === PAGE_ORIGIN || (!app.isPackaged && LOOPBACK_HOSTS.includes(url.hostname));
}

/** Embedded frames and webviews never pass, whatever their address. */
export function isTrustedFrame(
  contents: WebContents,
  frame: WebFrameMain | null,
  trustPage: (url: URL) => boolean,
): boolean {
  if (!frame || frame.parent || contents.getType() === 'webview') return false;
  return URL.canParse(frame.url) && trustPage(new URL(frame.url));
}

// An app may be started from a Windows share.
function isInsideApp(url: URL): boolean {
  const path = `//${url.host}${decodeURIComponent(url.pathname)}`.toLowerCase();
  return path.startsWith(`${app.getAppPath().replaceAll('\\', '/').toLowerCase()}/`);
}
