import { createContext, use } from 'react';
import type { ApiRequestError } from '../api/api.client';

export const FieldErrors = createContext<ApiRequestError['fields']>([]);

export const isPathWithin = (path: string, parentPath: string) =>
  path === parentPath || path.startsWith(`${parentPath}.`);

/** Returns the error at `path`. `within` also matches nested paths, for a control that edits a whole object. */
export function useFieldError(path: string | undefined, reach: 'within' | 'exact'): string | undefined {
  const errors = use(FieldErrors);
  if (!path) return undefined;
  const error = errors.find((fieldError) =>
    reach === 'exact' ? fieldError.path === path : isPathWithin(fieldError.path, path),
  );
  return error?.message;
}
