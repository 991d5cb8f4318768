import { _electron, test as base, expect } from '@playwright/test';
import type { ElectronApplication, Page } from '@playwright/test';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedElectron, sandboxObstacle } from '../../scripts/lib/electron-runtime.mjs';

export interface LaunchOptions {
  /** A built app folder, or else: */
  folder?: string;
  /** a packaged app's executable. */
  executable?: string;
  /** Stands for one user on one computer. Pass the same one again to restart. Default: a new one. */
  home?: string;
  /** Lets Electron choose `userData`, inside `home`. */
  usualUserData?: boolean;
  env?: Record<string, string>;
  args?: string[];
  language?: string;
}

export interface RunningApp {
  app: ElectronApplication;
  page: Page;
  home: string;
  userData: string;
  /** Uncaught errors and console errors of its pages. The test fails unless this ends empty. */
  errors: string[];
  close(): Promise<void>;
  clipboard(): Promise<string>;
  /** What the native open and save dialogs answer from now on; nothing cancels them. */
  answerOpen(...paths: string[]): Promise<void>;
  answerSave(path?: string): Promise<void>;
}

/** Starts a real Electron app that sees nothing of the real home folder. */
export async function launchApp(options: LaunchOptions & { home: string }): Promise<RunningApp> {
  const { folder, executable, home, env, args = [], language = 'en-US' } = options;
  const userData = join(home, 'user-data');
  mkdirSync(userData, { recursive: true });
  const app = await _electron.launch({
    executablePath: executable ?? electronExecutable(),
    args: [
      ...(folder ? [folder] : []),
      ...(options.usualUserData ? [] : [`--user-data-dir=${userData}`]),
      `--lang=${language}`,
      '--disable-gpu',
      ...args,
    ],
    chromiumSandbox: !sandboxObstacle(),
    colorScheme: null,
    env: { ...environmentIn(home), LANGUAGE: language.replace('-', '_'), ...env },
  });
  const errors: string[] = [];
  app.context().on('weberror', (error) => errors.push(error.error().message));
  app.context().on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  const page = await app.firstWindow();
  page.setDefaultTimeout(30_000);
  return {
    app,
    page,
    home,
    userData,
    errors,
    close: () => app.close(),
    clipboard: () => app.evaluate(({ clipboard }) => clipboard.readText()),
    answerOpen: (...paths) =>
      app.evaluate(({ dialog }, filePaths) => {
        dialog.showOpenDialog = async () => ({ canceled: filePaths.length === 0, filePaths });
      }, paths),
    answerSave: (path = '') =>
      app.evaluate(({ dialog }, filePath) => {
        dialog.showSaveDialog = async () => ({ canceled: !filePath, filePath });
      }, path),
  };
}

function electronExecutable(): string {
  const runtime = installedElectron();
  if (!runtime) throw new Error('Electron is not installed. Run "npm run test:e2e", which fetches it.');
  return runtime.executable;
}

export function environmentIn(home: string): Record<string, string> {
  const { ELECTRON_RUN_AS_NODE, NODE_OPTIONS, XDG_CURRENT_DESKTOP, DESKTOP_SESSION, ...inherited } = process.env;
  const folders = ['XDG_CONFIG_HOME', 'XDG_STATE_HOME', 'XDG_DATA_HOME', 'XDG_CACHE_HOME', 'APPDATA', 'LOCALAPPDATA'];
  return {
    ...(inherited as Record<string, string>),
    ...Object.fromEntries(folders.map((name) => [name, join(home, name.toLowerCase())])),
    HOME: home,
    USERPROFILE: home,
    KEYSEAL_HOME: join(home, 'keyseal'),
    // Without the session bus there is no way into the real keyring.
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
  };
}

interface Fixtures {
  /** A folder that is removed after the test. */
  scratch: string;
  /** Starts an app, which is closed after the test. */
  launch(options: LaunchOptions): Promise<RunningApp>;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  scratch: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'keyseal-e2e-'));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },
  launch: async ({ scratch }, use) => {
    const started: RunningApp[] = [];
    await use(async (options) => {
      const running = await launchApp({ ...options, home: options.home ?? mkdtempSync(join(scratch, 'home-')) });
      started.push(running);
      return running;
    });
    await Promise.allSettled(started.map((running) => running.close()));
    expect(started.flatMap(({ errors }) => errors)).toEqual([]);
  },
});

export { expect };
