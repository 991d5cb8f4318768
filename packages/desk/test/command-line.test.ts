import { commandLine } from '@keyseal/desk';
import { expect, test } from 'vitest';

test('a suggested command quotes what a shell would read otherwise', () => {
  expect(commandLine('order show', 'PO-1', '#1001', 'Berg & Holm', '', "it's $5", 'a\nb')).toBe(
    `keyseal order show PO-1 "#1001" "Berg & Holm" "" 'it'\\''s $5' "a b"`,
  );
});
