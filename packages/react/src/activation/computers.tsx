import type { SeatedComputer } from '@keyseal/licensing/model';
import { useId, useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { ConfirmDialog } from '../controls/dialog.js';
import { useSession } from '../license/context.js';
import { useText } from '../strings/context.js';

interface ComputersProps {
  computers: readonly SeatedComputer[];
  movesLeft: number | undefined;
  onMove(id: string): void;
}

/** The computers of a full key, each with the offer to take its seat. */
export function Computers({ computers, movesLeft, onMove }: ComputersProps): ReactElement {
  const { bridge } = useSession();
  const { strings, fill, dateTime } = useText();
  const [chosen, setChosen] = useState<SeatedComputer>();
  const listId = useId();
  const nameOf = ({ name }: SeatedComputer): string => name || strings.unnamedComputer;
  const movesOf = (computer: SeatedComputer): number | undefined => computer.movesLeft ?? movesLeft;
  const chosenMoves = chosen && movesOf(chosen);
  const factsOf = ({ uid, activatedAt }: SeatedComputer): string =>
    [activatedAt && fill('activatedAt', { time: dateTime(activatedAt) }), uid].filter(Boolean).join(' · ');

  return (
    <>
      <ul className="ks-computers" aria-label={strings.computers} data-keyseal="computers">
        {computers.map((computer, index) => (
          <li key={computer.id} className="ks-row">
            <div id={listId + index} className="ks-grow">
              <div className="ks-label">{nameOf(computer)}</div>
              <div className="ks-hint">{factsOf(computer)}</div>
            </div>
            {movesOf(computer) === 0 && <span className="ks-hint">{fill('movesLeft', { count: 0 })}</span>}
            {bridge.moveSeat && movesOf(computer) !== 0 && (
              <Button data-keyseal="move" aria-describedby={listId + index} onClick={() => setChosen(computer)}>
                {strings.move}
              </Button>
            )}
          </li>
        ))}
      </ul>
      {movesLeft === 0 && <p className="ks-text">{strings.noMovesLeft}</p>}
      {chosen && (
        <ConfirmDialog
          title={fill('moveTitle', { name: nameOf(chosen) })}
          confirmLabel={strings.moveConfirm}
          onConfirm={() => onMove(chosen.id)}
          onCancel={() => setChosen(undefined)}
        >
          <p className="ks-hint">{factsOf(chosen)}</p>
          <p className="ks-text">{strings.moveWarning}</p>
          {chosenMoves !== undefined && <p className="ks-text">{fill('movesLeft', { count: chosenMoves })}</p>}
        </ConfirmDialog>
      )}
    </>
  );
}
