import { useState } from 'react';
import { ApiRequestError } from '../api/api.client';
import { useForm } from './field';
import { isSameValue, markRemovedKeys, rebaseEdits } from './record-merge';

const FIELD_CONFLICT_MESSAGE = 'Someone else changed this too, and their value is shown. Check it and save again.';

/** A save was refused because the record had changed. The form has been merged with `version`. */
export class EditConflictError extends ApiRequestError {
  constructor(
    readonly version: string | undefined,
    conflictPaths: string[],
  ) {
    const outcome =
      conflictPaths.length === 0
        ? 'The form now shows their changes together with yours.'
        : 'The form now shows their changes together with yours, and theirs where you both changed the same thing.';
    super({
      code: 'conflict',
      message: `Your changes are not saved yet. ${outcome} Check it and save again.`,
      fields: conflictPaths.map((path) => ({ path, message: FIELD_CONFLICT_MESSAGE })),
    });
  }
}

interface SaveOptions<Value, Result> {
  /** The form's value, if it needs normalizing. */
  value?: Value;
  send: (body: Record<string, unknown> & { version?: string }) => Promise<Result>;
  loadLatest: () => Promise<Value | undefined>;
}

/** The state of a form that edits a stored record, which someone else may change meanwhile. */
export function useRecordForm<Value extends { version?: string }>(initial: Value) {
  const [base, setBase] = useState(initial);
  const form = useForm(initial);

  function reset(record: Value, value = record): void {
    setBase(record);
    form.set(value);
  }

  async function save<Result>({ value = form.value, send, loadLatest }: SaveOptions<Value, Result>): Promise<Result> {
    try {
      return await send({ ...(markRemovedKeys(base, value) as object), version: base.version });
    } catch (error) {
      const isStale = error instanceof ApiRequestError && error.fields.some(({ path }) => path === 'version');
      const latest = isStale && (await loadLatest());
      if (!latest) throw error;
      const rebased = rebaseEdits(base, form.value, latest);
      reset(latest, rebased.value);
      throw new EditConflictError(latest.version, rebased.conflictPaths);
    }
  }

  return { form, save, reset, isChanged: !isSameValue(base, form.value) };
}
