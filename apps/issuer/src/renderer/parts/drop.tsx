import { Button, TextField, useAction } from '@keyseal/react';
import type { TextFieldProps } from '@keyseal/react';
import { useRef, useState } from 'react';
import type { DragEvent, ReactElement, ReactNode } from 'react';
import { api } from '../bridge.js';

const TEXT_MEGABYTES = 4;

/** Takes a dropped file. Dragged text goes to the control beneath, as usual. */
export function DropZone({ onFile, children }: { onFile: (file: File) => void; children: ReactNode }): ReactElement {
  const [over, setOver] = useState(false);
  function handle(event: DragEvent, isOver: boolean): void {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setOver(isOver);
    const [file] = event.dataTransfer.files;
    if (event.type === 'drop' && file) onFile(file);
  }
  return (
    <div
      className="drop ks-stack"
      data-over={over}
      onDragOver={(event) => handle(event, true)}
      onDragLeave={(event) => handle(event, false)}
      onDrop={(event) => handle(event, false)}
    >
      {children}
    </div>
  );
}

export async function bytesOf(file: File, megabytes: number): Promise<Uint8Array<ArrayBuffer>> {
  if (file.size > megabytes * 2 ** 20)
    throw new Error(`${file.name} is larger than ${megabytes} MB. Choose another file.`);
  const content = await file.arrayBuffer().catch(() => undefined);
  if (!content) throw new Error(`${file.name} cannot be read. Drop a file, not a folder.`);
  return new Uint8Array(content);
}

/** A box for text that comes pasted or as a file. */
export function PasteBox({ onChange, ...props }: TextFieldProps & { onChange: (text: string) => void }): ReactElement {
  const { run, error, clear } = useAction();
  const chooser = useRef<HTMLInputElement>(null);
  const read = (file: File | undefined): void =>
    file && run(async () => onChange(await api.readText(await bytesOf(file, TEXT_MEGABYTES))));
  return (
    <DropZone onFile={read}>
      <div className="paste-box">
        <TextField
          mono
          rows={4}
          placeholder="Paste it, or drop its file"
          {...props}
          error={error ?? props.error}
          onChange={onChange}
          onInput={clear}
        />
        <Button
          variant="quiet"
          className="small"
          aria-label={`Open file for: ${props.label}`}
          onClick={() => chooser.current?.click()}
        >
          Open file
        </Button>
        <input
          hidden
          type="file"
          ref={chooser}
          onChange={({ target }) => {
            read(target.files?.[0]);
            target.value = '';
          }}
        />
      </div>
    </DropZone>
  );
}
