import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectReason } from '../support/activation.js';
import { expect, test } from './fixtures.js';

test('the window is sandboxed, and runs, loads and opens nothing else', async ({ start }) => {
  const { app, page, errors } = await start();
  await expectReason(page, 'not-activated');
  const preferences = await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webviewTag: false,
  });
  expect(await page.evaluate('[typeof require, typeof process, typeof keyseal.invoke]')).toEqual(
    Array(3).fill('undefined'),
  );

  const home = page.url();
  const outcome = await page.evaluate(async () => {
    const violated = new Set();
    document.addEventListener('securitypolicyviolation', (event) => violated.add(event.effectiveDirective));
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
    document.head.append(Object.assign(document.createElement('style'), { textContent: 'h1 { color: red }' }));
    setTimeout('window.ran = true');
    await fetch('main.js').catch(() => undefined);
    while (violated.size < 4) await new Promise((resolve) => setTimeout(resolve, 20));
    const permission = await Notification.requestPermission();
    return { violated: [...violated].sort(), ran: window.ran, opened: window.open('index.html'), permission };
  });
  const violated = ['connect-src', 'script-src', 'script-src-elem', 'style-src-elem'];
  expect(outcome).toEqual({ violated, ran: undefined, opened: null, permission: 'denied' });

  const prevented = await app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    void webContents.executeJavaScript('location.href = "main.js"');
    return new Promise((resolve) =>
      webContents.once('will-frame-navigate', (event) => resolve(event.defaultPrevented)),
    );
  });
  expect(prevented).toBe(true);
  expect([page.url(), app.windows().length]).toEqual([home, 1]);
  expect(errors.splice(0).filter((error) => !/Content Security Policy/.test(error))).toEqual([]);
});

test('the main process checks the input and the sender of every call', async ({ start, studio, scratch }) => {
  const { app, page } = await start();
  await expectReason(page, 'not-activated');
  const calls = [
    'keyseal.activate(42)',
    'keyseal.copy("any text")',
    'keyseal.save({ path: "elsewhere" })',
    'keyseal.mail({ what: "request", subject: "Hello", to: "other@example.com" })',
    'keyseal.state("extra")',
    'workbench.preview({ tool: "constructor", text: "" })',
    'workbench.preview()',
  ];
  for (const call of calls) {
    expect(await page.evaluate(`${call}.catch((error) => error)`), call).toEqual({
      code: 'bad-call',
      message: expect.any(String),
    });
  }

  const framed = join(scratch, 'framed.html');
  writeFileSync(framed, '<iframe src="inner.html"></iframe>');
  writeFileSync(join(scratch, 'inner.html'), '<p>Inner</p>');
  const answers = await app.evaluate(
    async ({ BrowserWindow }, [preload, file]) => {
      const window = new BrowserWindow({ show: false, webPreferences: { preload, nodeIntegrationInSubFrames: true } });
      const ask = (frame) => frame.executeJavaScript('keyseal.state().then(() => "answered", (error) => error.code)');
      await window.loadURL('data:text/html,<p>Foreign</p>');
      const foreign = await ask(window.webContents.mainFrame);
      await window.loadFile(file);
      const { mainFrame } = window.webContents;
      return { foreign, own: await ask(mainFrame), embedded: await ask(mainFrame.frames[0]) };
    },
    [join(studio.testBuild, 'preload.cjs'), framed],
  );
  expect(answers).toEqual({ foreign: 'untrusted-sender', own: 'answered', embedded: 'untrusted-sender' });
});
