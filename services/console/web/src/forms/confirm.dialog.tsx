import type { ApiClient } from '../api/api.client';
import { useApiMutation } from '../api/api-hooks';
import { FormDialog, type FormDialogProps } from './form.dialog';

interface Props<Result> extends Omit<FormDialogProps, 'change'> {
  run: (api: ApiClient) => Promise<Result>;
  done?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
}

/** Asks for confirmation before running a mutation. */
export function ConfirmDialog<Result>({ run, done, onDone, ...dialog }: Props<Result>) {
  const change = useApiMutation(run, { done, onDone: onDone ?? dialog.onClose });
  return <FormDialog change={change} {...dialog} />;
}
