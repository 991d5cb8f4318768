import type { BrowserWindowConstructorOptions, Point, Rectangle, Size } from 'electron';

type Sizing = Pick<BrowserWindowConstructorOptions, 'width' | 'height' | 'minWidth' | 'minHeight'>;

const ELECTRON_DEFAULT: Size = { width: 800, height: 600 };
// Room for the borders and the title bar, which cannot be measured before the window is shown.
const FRAME: Size = { width: 16, height: 40 };

/** A window's size and least size, cut down to the part of the screen that the taskbar leaves. */
export function sizeWithin(area: Size, options: BrowserWindowConstructorOptions): Sizing {
  const { width = ELECTRON_DEFAULT.width, height = ELECTRON_DEFAULT.height, minWidth, minHeight } = options;
  const framed = options.useContentSize && options.frame !== false;
  const room = framed ? { width: area.width - FRAME.width, height: area.height - FRAME.height } : area;
  return {
    width: Math.min(width, room.width),
    height: Math.min(height, room.height),
    ...(minWidth !== undefined && { minWidth: Math.min(minWidth, room.width) }),
    ...(minHeight !== undefined && { minHeight: Math.min(minHeight, room.height) }),
  };
}

/** The nearest place at which all of a window is in the area. */
export function placeWithin(area: Rectangle, { x, y, width, height }: Rectangle): Point {
  return {
    x: Math.max(area.x, Math.min(x, area.x + area.width - width)),
    y: Math.max(area.y, Math.min(y, area.y + area.height - height)),
  };
}
