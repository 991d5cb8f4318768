// Building blocks for a locked-down Electron app's main process. The preload's half is in ./preload.
export { channel, sendToWindows, serveChannels } from './ipc/serve.js';
export type { Channel, ChannelContext, ChannelTable, ServeOptions } from './ipc/serve.js';
export { isAppPage } from './ipc/sender.js';
export type { ApiOf, BridgeError, Subscribe } from './ipc/types.js';
export { chooseFile, saveFile } from './shell/files.js';
export { openMail } from './shell/mail.js';
export type { Mail } from './shell/mail.js';
export { setStandardMenu } from './shell/menu.js';
export { CONTENT_SECURITY_POLICY } from './shell/pages.js';
export type { PageFiles } from './shell/pages.js';
export { electronProtector } from './shell/protector.js';
export { createSecureWindow, runApp } from './shell/window.js';
export type { SecureWindowOptions } from './shell/window.js';
