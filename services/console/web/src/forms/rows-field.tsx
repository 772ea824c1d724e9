import { Plus, X } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../ui/button';
import { Field } from './field';
import { useFieldError } from './field-errors';
import { FieldError } from './field-frame';

interface Props<Row> {
  field: Field<Row[]>;
  /** The lower-case name of a row, for button labels. */
  noun: string;
  blank: NoInfer<Row>;
  children: (row: Field<Row>) => ReactNode;
}

export function RowsField<Row>({ field, noun, blank, children }: Props<Row>) {
  const frame = useRef<HTMLDivElement>(null);
  const rows = field.value;
  function add() {
    // Focus the new row synchronously. A delayed focus could interrupt typing in another field.
    flushSync(() => field.set([...rows, blank]));
    frame.current?.querySelector<HTMLElement>('.field-row:last-of-type :is(input, select)')?.focus();
  }
  function remove(index: number) {
    field.set(rows.toSpliced(index, 1));
    frame.current?.querySelector<HTMLElement>(':scope > button')?.focus();
  }
  return (
    <div className="field-rows whole-row" ref={frame}>
      {rows.map((_, index) => (
        <FieldRow
          key={index}
          path={field.getChild(index).path}
          name={`${noun} ${index + 1}`}
          onRemove={() => remove(index)}
        >
          {children(field.getChild(index))}
        </FieldRow>
      ))}
      <Button variant="quiet" small icon={Plus} onClick={add}>
        Add {noun}
      </Button>
    </div>
  );
}

function FieldRow({
  path,
  name,
  onRemove,
  children,
}: {
  path: string;
  name: string;
  onRemove: () => void;
  children: ReactNode;
}) {
  const error = useFieldError(path, 'exact');
  return (
    <div className="field-row" role="group" aria-label={name} data-invalid={error && path}>
      {children}
      <Button variant="quiet" icon={X} aria-label={`Remove ${name}`} onClick={onRemove} />
      <FieldError>{error}</FieldError>
    </div>
  );
}

type Pair<Value> = { key: string; value: Value };

/** Edits a table of keys and values as rows, so that a key can be blank or repeated while it is typed. */
export function PairsField<Value>({
  field,
  blank,
  ...rest
}: Omit<Props<Pair<Value>>, 'field' | 'blank'> & { field: Field<Record<string, Value>>; blank: NoInfer<Value> }) {
  const [pairs, setPairs] = useState(() => Object.entries(field.value).map(([key, value]) => ({ key, value })));
  const rows = new Field(
    pairs,
    (next) => {
      setPairs(next);
      field.set(Object.fromEntries(next.map(({ key, value }) => [key, value])));
    },
    `${field.path}-rows`,
  );
  return <RowsField field={rows} blank={{ key: '', value: blank }} {...rest} />;
}
