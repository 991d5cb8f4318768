// Every selector names a ks- class, so that nothing here touches the host's own elements.
export const CONTROL_STYLES = `
.ks-page { min-height: 100vh; background: var(--ks-page); }
.ks:focus-visible, .ks-input:focus-visible, .ks-focusable:focus-visible { outline: 2px solid var(--ks-accent); outline-offset: 2px; }
.ks-input:focus-visible { outline-offset: -1px; }
.ks-stack { display: flex; flex-direction: column; gap: 12px; min-width: 0; }
.ks-row { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
.ks-grow { flex: 1; min-width: 0; }
.ks-spread { justify-content: space-between; }
.ks-own-line { flex-basis: 100%; order: 1; }
.ks-card { padding: 16px; border: 1px solid var(--ks-border); border-radius: calc(var(--ks-radius) * 1.5); background: var(--ks-surface); }
.ks-heading { margin: 0; font-size: 1.07em; font-weight: 600; color: inherit; }
.ks-text { margin: 0; }
.ks-muted { margin: 0; color: var(--ks-muted); }
.ks-hidden { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
.ks-icon { flex: none; width: 1.15em; height: 1.15em; fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round; stroke-linejoin: round; }

.ks-button { display: inline-flex; flex: none; align-items: center; justify-content: center; gap: 6px; min-height: 34px; margin: 0; padding: 4px 14px;
  border: 1px solid color-mix(in srgb, var(--ks-control-border) 55%, transparent); border-radius: var(--ks-radius);
  background: var(--ks-surface); font-weight: 500; cursor: pointer; }
.ks-button:hover { background: color-mix(in srgb, var(--ks-text) 6%, var(--ks-surface)); }
.ks-button-primary { border-color: transparent; background: var(--ks-accent); color: var(--ks-on-accent); }
.ks-button-primary:hover { background: color-mix(in srgb, var(--ks-text) 15%, var(--ks-accent)); }
.ks-button-danger { border-color: var(--ks-danger); color: var(--ks-danger); }
.ks-button-quiet { padding-inline: 8px; border-color: transparent; background: none; color: var(--ks-accent); }
.ks-swap { display: grid; text-align: start; }
.ks-swap > span { grid-area: 1 / 1; }
.ks-swap[data-swapped='true'] > :first-child, .ks-swap[data-swapped='false'] > :last-child { opacity: 0; }
.ks-button:disabled { opacity: 0.55; cursor: default; }
.ks-button[aria-disabled='true'] { cursor: progress; }

.ks-field { display: flex; flex-direction: column; gap: 4px; min-width: 0; }
.ks-label { font-weight: 600; }
.ks-input { box-sizing: border-box; width: 100%; min-height: 34px; margin: 0; padding: 6px 10px; border: 1px solid var(--ks-control-border);
  border-radius: var(--ks-radius); background: var(--ks-surface); color: var(--ks-text); font: inherit; resize: vertical; }
.ks-input::placeholder { color: var(--ks-muted); font: var(--ks-font-size) var(--ks-font); }
.ks-input[readonly] { border-color: var(--ks-border); background: var(--ks-sunken); }
.ks-input[aria-invalid='true'] { border-color: var(--ks-danger); }
.ks-mono { font-family: var(--ks-mono-font); font-size: 0.88em; word-break: break-all; }
.ks-mono:placeholder-shown { word-break: normal; }
.ks-hint { margin: 0; font-size: 0.93em; color: var(--ks-muted); }
.ks-error { margin: 0; font-size: 0.93em; color: var(--ks-danger); }

.ks-tone-info { --ks-tone: var(--ks-accent); }
.ks-tone-success { --ks-tone: var(--ks-success); }
.ks-tone-warning { --ks-tone: var(--ks-warning); }
.ks-tone-danger { --ks-tone: var(--ks-danger); }
.ks-tone-neutral { --ks-tone: var(--ks-muted); }
.ks-notice { display: flex; align-items: center; gap: 10px; padding: 8px 12px; overflow-wrap: anywhere; border-radius: var(--ks-radius);
  border: 1px solid color-mix(in srgb, var(--ks-tone) 35%, var(--ks-surface)); background: color-mix(in srgb, var(--ks-tone) 9%, var(--ks-surface)); }
.ks-notice > .ks-icon { color: var(--ks-tone); }
.ks-notice-actions { justify-content: flex-end; max-width: 60%; }
.ks-address { color: var(--ks-text); overflow-wrap: anywhere; user-select: all; }
.ks-badge { display: inline-flex; align-items: center; gap: 4px; padding: 1px 9px; border-radius: 99px; font-size: 0.86em; font-weight: 600; white-space: nowrap;
  color: var(--ks-tone); background: color-mix(in srgb, var(--ks-tone) 11%, var(--ks-surface)); }

.ks-dialog { width: 680px; max-width: calc(100vw - 32px); max-height: calc(100vh - 32px); margin: auto; padding: 0; border: 1px solid var(--ks-border);
  border-radius: calc(var(--ks-radius) * 1.75); background: var(--ks-surface); box-shadow: 0 24px 64px rgb(0 0 0 / 30%); }
.ks-dialog[open] { display: flex; flex-direction: column; }
.ks-dialog::backdrop { background: rgb(12 14 22 / 50%); }
.ks-dialog:focus-visible { outline: none; }
.ks-dialog-small { width: 440px; }
.ks-dialog-fill { width: 100vw; height: 100vh; max-width: none; max-height: none; border: 0; border-radius: 0; }
.ks-dialog-title { margin: 0; padding: 20px 24px 8px; font-size: 1.36em; font-weight: 650; color: inherit; overflow-wrap: anywhere; }
.ks-dialog-body { position: relative; flex: 1 1 auto; padding: 4px 24px 20px; overflow: auto; }
.ks-dialog-actions { justify-content: flex-end; padding: 12px 24px; border-top: 1px solid var(--ks-border); background: var(--ks-sunken); }
@media (max-height: 520px) {
  .ks-dialog:where(:not(.ks-dialog-fill)) { max-height: calc(100vh - 12px); }
  .ks-dialog-title { padding-block: 10px 4px; font-size: 1.2em; }
  .ks-dialog-body { gap: 8px; padding-bottom: 10px; }
  .ks-dialog-actions { padding-block: 6px; }
}

.ks-facts { display: grid; grid-template-columns: minmax(120px, 36%) 1fr; margin: 0; }
.ks-facts > dt, .ks-facts > dd { margin: 0; padding: 5px 0; border-top: 1px solid var(--ks-border); overflow-wrap: anywhere; }
.ks-facts > dt { padding-inline-end: 12px; color: var(--ks-muted); font-weight: inherit; }
.ks-facts > dd { white-space: pre-line; }
`;
