import { type ReactNode, useEffect, useRef, useState } from 'react';
import { ApiRequestError } from '../api/api.client';
import { FailureNotice, Notice } from '../ui/notice';
import { FieldErrors, isPathWithin } from './field-errors';
import { EditConflictError } from './record-form';

export interface Submission {
  mutate: () => void;
  isPending: boolean;
  error: Error | null;
}

interface Props {
  change: Submission;
  className?: string;
  footer: ReactNode;
  children: ReactNode;
}

const NO_ERRORS: ApiRequestError['fields'] = [];

/**
 * Shows each API validation error at its field and focuses the first. If an error has no field on the form, the API's
 * summary, which labels each field, is shown above the form.
 */
export function Form({ change: { mutate, isPending, error }, className = '', footer, children }: Props) {
  const form = useRef<HTMLFormElement>(null);
  const errors = error instanceof ApiRequestError ? error.fields : NO_ERRORS;
  const [hasErrorWithoutField, setErrorWithoutField] = useState(false);
  const isConflict = error instanceof EditConflictError;
  // Remounts the fields after a merge, because some keep their text in their own state.
  const [mergedVersion, setMergedVersion] = useState<string>();
  if (isConflict && error.version !== mergedVersion) setMergedVersion(error.version);

  useEffect(() => {
    if (!error || !form.current) return;
    const invalidElements = [...form.current.querySelectorAll<HTMLElement>('[data-invalid]')];
    setErrorWithoutField(
      errors.some(({ path }) => !invalidElements.some(({ dataset }) => isPathWithin(path, dataset.invalid ?? ''))),
    );
    for (const element of invalidElements) element.closest('details')?.setAttribute('open', '');
    (invalidElements[0] ?? form.current.querySelector('.notice.tone-bad'))?.scrollIntoView({ block: 'center' });
    invalidElements[0]?.querySelector<HTMLElement>('input, select, button')?.focus();
  }, [error, errors]);

  return (
    <form
      ref={form}
      noValidate
      onClickCapture={(event) => {
        // The second click of a double click can arrive after a fast response.
        if (event.detail > 1 && (event.target as Element).closest('[type=submit]')) event.preventDefault();
      }}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        if (!isPending) mutate();
      }}
    >
      <div className={`stack ${className}`}>
        {isConflict && <FailureNotice error={error} title="Someone else saved changes after you opened this form" />}
        {!isConflict && error && errors.length === 0 && <FailureNotice error={error} />}
        {!isConflict && errors.length > 0 && (
          <Notice tone="bad" role="alert" title="Correct the following and try again">
            {hasErrorWithoutField && error?.message}
          </Notice>
        )}
        <FieldErrors key={mergedVersion} value={errors}>
          {children}
        </FieldErrors>
      </div>
      {footer}
    </form>
  );
}
