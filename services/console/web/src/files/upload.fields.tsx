import { useId } from 'react';
import { SelectField } from '../forms/choice.fields';
import { capitalize } from '../text/labels';
import { Notice } from '../ui/notice';
import type { Upload } from './upload';
import './files.css';

const DATE_ORDERS = { '': 'Detect from the file', mdy: 'Month first (1/31/2027)', dmy: 'Day first (31/1/2027)' };

/** Replaces references to CLI flags in `message`, since the server shares its messages with the CLI. */
function withoutFlags(message: string): string {
  return message
    .replace(/: --column "[^"]*"/g, ' below')
    .replace(/pass --date-order mdy or --date-order dmy/, 'choose the order above')
    .replace(/pass --skip-bad-rows/, 'choose to leave such rows out');
}

export function UploadFields({ upload, label }: { upload: Upload; label: string }) {
  const id = useId();
  return (
    <div className="halves">
      <div className="field">
        <label htmlFor={id}>{label}</label>
        {/* Cleared on a click, or choosing the same file again after correcting it would go unnoticed. */}
        <input
          id={id}
          type="file"
          accept=".csv,.tsv,.txt,.xlsx,.xls"
          onClick={({ currentTarget, timeStamp }) => {
            currentTarget.value = '';
            void upload.choose(undefined, timeStamp);
          }}
          onChange={({ target, timeStamp }) => void upload.choose(target.files?.[0], timeStamp)}
        />
      </div>
      <SelectField field={upload.dateOrder} label="Dates in the file" options={DATE_ORDERS} />
    </div>
  );
}

export function UploadFailure({ error }: { error: Error }) {
  return (
    <Notice tone="bad" role="alert" title="This file cannot be read">
      <span className="file-lines">{withoutFlags(error.message)}</span>
    </Notice>
  );
}

export function Assumptions({ notes }: { notes: string[] }) {
  if (notes.length === 0) return null;
  return (
    <Notice tone="warning" title="What was assumed or left out">
      <ul className="file-notes">
        {notes.map((note) => (
          <li key={note}>{capitalize(withoutFlags(note))}</li>
        ))}
      </ul>
    </Notice>
  );
}
