// The built package has its own copies of xmldom, xml-crypto's canonicalizers and node-wmi, without their unused parts.
import { expect, it } from 'vitest';
import { probeWindows as builtProbe } from '../dist/esm/hardware/windows/probe.js';
import * as built from '../dist/esm/xml.js';
import { probeWindows } from '../src/hardware/windows/probe.js';
import * as source from '../src/xml.js';
import { windowsWith } from './hardware/windows-pc.js';

it.each(['inclusive', 'exclusive'])('the built package gives the same %s canonical form', (method) => {
  const xml = '<a xmlns="urn:a" xmlns:u="urn:unused" xmlns:b="urn:b"><b:c z="&#9;" b:y="1">&lt;&#13;</b:c></a>';
  const [ours, whole] = [built, source].map(({ canonicalize, parseXml }) =>
    canonicalize(parseXml(xml).root.lastChild, method),
  );
  expect(ours).toBe(whole);
  expect(ours.includes('urn:unused')).toBe(method === 'inclusive');
});

it("the built package knows XML's entities, and no others", () => {
  expect(built.parseXml('<a>&lt;&gt;&amp;&quot;&apos;&#228;</a>').root.textContent).toBe(`<>&"'ä`);
  expect(() => built.parseXml('<a>&nbsp;</a>')).toThrow(expect.objectContaining({ code: 'bad-xml' }));
});

it("the built package reads wmic's answer the same", async () => {
  const findings = await builtProbe(windowsWith({}));
  expect(findings.diskSerial.source).toContain('by wmic');
  expect(findings).toEqual(await probeWindows(windowsWith({})));
});
