export const ISSUING_STYLES = `
.ks-issue { container-type: inline-size; }
.ks-issue-columns { display: grid; gap: 16px; align-items: start; }
.ks-issue-result { scroll-margin: 16px; }
@container (min-width: 780px) {
  .ks-issue-columns { grid-template-columns: minmax(0, 1fr) 320px; }
  .ks-issue-result { position: sticky; top: 16px; }
}
.ks-group { min-width: 0; margin: 0; padding: 0; border: 0; }
.ks-group > legend { margin-bottom: 6px; padding: 0; font-weight: 600; overflow-wrap: anywhere; }
.ks-category > legend { width: 100%; padding-bottom: 3px; border-bottom: 1px solid var(--ks-border); color: var(--ks-muted); }
.ks-inputs { display: grid; grid-template-columns: repeat(auto-fill, minmax(160px, 1fr)); gap: 10px 16px; align-items: start; }
.ks-inputs-wide { grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); }
.ks-inputs input[type='date'] { padding-block: 5px; }
.ks-beside-input { align-self: center; }
.ks-choice { display: inline-flex; align-items: center; gap: 8px; min-height: 26px; cursor: pointer; overflow-wrap: anywhere; }
.ks-choice > input { flex: none; width: 16px; height: 16px; margin: 0; }
.ks-choices { display: flex; flex-wrap: wrap; gap: 4px 20px; }
.ks-code { font-family: var(--ks-mono-font); font-weight: 700; letter-spacing: 0.08em; color: var(--ks-text); }
`;
