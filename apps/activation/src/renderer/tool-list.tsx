import { Badge, Icon, useLicense } from '@keyseal/react';
import type { ReactElement } from 'react';
import { featureOf, TOOLS } from '../tools.js';
import type { Tool } from '../tools.js';
import { useWords } from './words.js';

export function ToolList({ chosen, onChoose }: { chosen: Tool; onChoose(tool: Tool): void }): ReactElement {
  const words = useWords();
  return (
    <nav aria-label={words.tools}>
      {TOOLS.map((tool) => (
        <button
          key={tool}
          className="tool ks-focusable"
          data-tool={tool}
          aria-pressed={tool === chosen}
          onClick={() => onChoose(tool)}
        >
          <span className="tool-name">
            <strong>{words[tool]}</strong> <Access tool={tool} />
          </span>
          <span className="ks-hint">{words[`${tool}About`]}</span>
        </button>
      ))}
    </nav>
  );
}

function Access({ tool }: { tool: Tool }): ReactElement | null {
  const words = useWords();
  const { product, result, valid, has } = useLicense();
  if (tool === 'tidy') return <Badge>{words.free}</Badge>;
  // Without a verdict, nothing is called locked.
  if (!product || result?.status === 'undefined') return null;
  const feature = featureOf(product, tool);
  const unlocked = feature ? has(feature) : valid;
  return (
    <Badge tone={unlocked ? 'success' : 'warning'}>
      <Icon name={unlocked ? 'check' : 'lock'} />
      {unlocked ? words.unlocked : words.locked}
    </Badge>
  );
}
