export const ACTIVATION_STYLES = `
.ks-step { display: grid; grid-template-columns: 24px minmax(0, 1fr); gap: 10px; align-items: start; margin-top: 4px; }
.ks-step > .ks-stack { gap: 8px; }
.ks-step-number { display: grid; place-items: center; height: 24px; border-radius: 50%; background: var(--ks-accent); color: var(--ks-on-accent); font-size: 0.9em; font-weight: 700; }
.ks-way { gap: 8px; }
.ks-way + .ks-way { margin-top: 4px; padding-top: 14px; border-top: 1px solid var(--ks-border); }
.ks-key-box { font-size: 1.15em; }
.ks-refusal { scroll-margin-bottom: 76px; }
.ks-end { margin-inline-start: auto; }
.ks-computers { margin: 0; padding: 0; overflow-wrap: anywhere; }
.ks-computers > li { padding: 6px 0; border-bottom: 1px solid var(--ks-border); }
.ks-portal { justify-content: center; gap: 16px; overflow-wrap: anywhere; }
.ks-portal > .ks-stack { flex: 1 1 220px; }
.ks-uid-box { padding: 6px 14px; border: 1px solid var(--ks-border); border-radius: var(--ks-radius); background: var(--ks-sunken); }
.ks-uid { min-height: 1.5em; font-family: var(--ks-mono-font); font-size: 1.3em; font-weight: 700; font-variant-numeric: slashed-zero; user-select: all; }
.ks-check-code { font-family: var(--ks-mono-font); font-size: 1.15em; font-weight: 700; color: var(--ks-text); }
.ks-dropping .ks-input { outline: 2px dashed var(--ks-accent); outline-offset: -1px; background: color-mix(in srgb, var(--ks-accent) 9%, var(--ks-surface)); }
.ks-qr { flex: none; align-self: center; width: clamp(240px, 100vh - 150px, 340px); max-width: 100%; border-radius: var(--ks-radius); forced-color-adjust: none; }
`;
