/** Each token's light and dark value. A host overrides `--keyseal-NAME`; the controls read `--ks-NAME`. */
const COLORS = {
  page: ['#f4f5f8', '#14161c'],
  surface: ['#ffffff', '#1d2029'],
  sunken: ['#f4f5f8', '#15171e'],
  text: ['#191c26', '#e9ebf2'],
  muted: ['#565d70', '#a4abbd'],
  border: ['#dde0e8', '#323745'],
  'control-border': ['#858c9e', '#6d7589'],
  accent: ['#3b4fd8', '#9aa8ff'],
  'on-accent': ['#ffffff', '#10132b'],
  success: ['#146c3a', '#72d69c'],
  warning: ['#835200', '#f2c265'],
  danger: ['#b4232c', '#ff9b9b'],
} as const;

const OTHERS = {
  radius: '8px',
  font: "system-ui, 'Segoe UI', sans-serif",
  'font-size': '14px',
  'mono-font': "ui-monospace, 'Cascadia Mono', Consolas, Menlo, monospace",
};

const defaults = [
  ...Object.entries(COLORS).map(([name, [light, dark]]) => [name, `light-dark(${light}, ${dark})`]),
  ...Object.entries(OTHERS),
];

export const TOKENS = `
.ks {
  ${defaults.map(([name, value]) => `--ks-${name}: var(--keyseal-${name}, ${value});`).join('\n  ')}
  color-scheme: var(--keyseal-color-scheme, light dark);
  box-sizing: border-box;
  font: var(--ks-font-size)/1.5 var(--ks-font);
  color: var(--ks-text);
  text-align: start;
  accent-color: var(--ks-accent);
}`;
