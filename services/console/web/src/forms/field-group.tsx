import type { ReactNode } from 'react';
import { useFieldError } from './field-errors';
import { FieldError } from './field-frame';

interface Props {
  legend: string;
  hint?: string;
  /** The path of the group's combined value, for errors that the API reports on it as a whole. */
  path?: string;
  reach?: 'within' | 'exact';
  children: ReactNode;
}

export function FieldGroup({ legend, hint, path, reach = 'exact', children }: Props) {
  const error = useFieldError(path, reach);
  return (
    <fieldset className="field-group" data-invalid={error && path}>
      <legend>{legend}</legend>
      {hint && <p className="aside">{hint}</p>}
      <div className="field-grid">{children}</div>
      <FieldError>{error}</FieldError>
    </fieldset>
  );
}

/** A collapsed section for rarely used fields. */
export function MoreFields({ title, children }: { title: string; children: ReactNode }) {
  return (
    <details className="more-fields">
      <summary>{title}</summary>
      <div className="stack">{children}</div>
    </details>
  );
}
