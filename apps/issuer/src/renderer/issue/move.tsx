// A mail with the old computer's receipt and the new one's request is one transfer.
import { Button, Notice } from '@keyseal/react';
import { useCallback } from 'react';
import type { ReactElement } from 'react';
import type { Move, ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useLoaded, useSettled } from '../parts/hooks.js';
import { Facts } from '../parts/layout.js';
import { LicenseLink } from '../parts/links.js';
import { aboutLicense, holderOf } from '../words.js';

export function useMove(text: string): Move | undefined {
  const mail = useSettled(text);
  const { value } = useLoaded(
    useCallback(async () => ({ mail, move: mail.trim() ? await api.readMove(mail) : undefined }), [mail]),
  );
  return value?.mail === text ? value.move : undefined;
}

/** A receipt that has been used, as in a quoted older mail, moves nothing. */
export function canTransfer(move: Move | undefined): move is Move {
  return move?.entry.state === 'active' || move?.entry.state === 'returned';
}

export function MoveOffer({
  move,
  onTransfer,
}: {
  move?: Move;
  onTransfer: (move: Move) => void;
}): ReactElement | undefined {
  if (!move) return undefined;
  const { entry } = move;
  const license = <LicenseLink id={entry.id}>the license of {holderOf(entry)}</LicenseLink>;
  if (!canTransfer({ ...move }))
    return (
      <Notice>
        This mail also holds a receipt, for {license}, which has been {entry.state} since.
      </Notice>
    );
  return (
    <Notice action={<Button onClick={() => onTransfer(move)}>Transfer…</Button>}>
      This mail holds a receipt and a request. One transfer moves {license} to the new computer, and takes no second
      seat.
    </Notice>
  );
}

export function MoveSummary({ move: { entry, to, verdict, message } }: { move: Move }): ReactElement {
  return (
    <>
      <Facts
        rows={[
          ['Customer', entry.customer || entry.email],
          ['License', aboutLicense(entry)],
          ['Order', entry.order],
          ['From', entry.uid],
          ['To', to],
        ]}
      />
      <Notice tone={verdict === 'proven' ? 'success' : 'warning'}>{message}</Notice>
      {to === entry.uid && (
        <Notice tone="warning">
          The request is from the same computer as the receipt. If the mail only quotes an old request, ask for one from
          the new computer.
        </Notice>
      )}
    </>
  );
}

interface MoveDialogProps {
  mail: string;
  move: Move;
  onIssued: (delivery: ShownDelivery) => unknown;
  onClose: () => void;
}

export function MoveDialog({ mail, move, onIssued, onClose }: MoveDialogProps): ReactElement {
  const force = move.verdict !== 'proven' && move.entry.state === 'active';
  return (
    <FormDialog
      danger={force}
      title="Transfer to the new computer?"
      submitLabel={force ? 'Transfer without proof' : 'Transfer'}
      onSubmit={() => api.transfer({ id: move.entry.id, receipt: mail, machine: mail, force }).then(onIssued)}
      onClose={onClose}
    >
      <MoveSummary move={move} />
      {force && <p className="ks-text">Without proof, the old license is revoked.</p>}
    </FormDialog>
  );
}
