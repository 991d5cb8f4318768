import { expect, test } from 'vitest';
import { placeWithin, sizeWithin } from '../src/shell/work-area.js';

// 1280×720 at 150%, above the taskbar of Windows 11.
const SMALL = { x: 0, y: 0, width: 853, height: 432 };
const issuer = { width: 1180, height: 780, minWidth: 820, minHeight: 540 };

test('a window that fits keeps its size', () => {
  expect(sizeWithin({ width: 1920, height: 1032 }, { ...issuer, useContentSize: true })).toEqual(issuer);
});

test('the size and the least size shrink to the work area, with room for a frame around the content', () => {
  expect(sizeWithin(SMALL, issuer)).toEqual({ width: 853, height: 432, minWidth: 820, minHeight: 432 });
  expect(sizeWithin(SMALL, { ...issuer, useContentSize: true })).toMatchObject({ height: 392, minHeight: 392 });
  expect(sizeWithin(SMALL, {})).toEqual({ width: 800, height: 432 });
});

test('a window over the edge is moved in, on a screen to the left of the first one too', () => {
  expect(placeWithin(SMALL, { x: 300, y: 24, width: 696, height: 432 })).toEqual({ x: 157, y: 0 });
  expect(placeWithin({ ...SMALL, x: -853 }, { x: -900, y: 10, width: 400, height: 300 })).toEqual({ x: -853, y: 10 });
});
