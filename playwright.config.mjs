import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'e2e',
  // Runs side by side must not empty each other's folder.
  outputDir: process.env.KEYSEAL_E2E_OUTPUT ?? 'test-results',
  // The clipboard and the keyboard's focus belong to the whole display.
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
