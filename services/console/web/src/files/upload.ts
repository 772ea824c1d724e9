import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import type { ApiClient } from '../api/api.client';
import { useApi } from '../api/api-hooks';
import { useForm } from '../forms/field';

export type Upload = ReturnType<typeof useUpload>;

/** Holds the file selected for import and the user's parsing options. */
export function useUpload(kind: 'roster' | 'history' | 'bills') {
  const [chosen, setChosen] = useState<{ file: File; at: number } | null>(null);
  const dateOrder = useForm<'' | 'mdy' | 'dmy'>('');
  const meanings = useForm<Record<string, string>>({});
  const columns = Object.keys(meanings.value).length > 0 ? JSON.stringify(meanings.value) : undefined;

  async function choose(file: File | undefined, at: number) {
    meanings.set({});
    // A copy, so that what is imported is what was previewed even if the file is saved again meanwhile.
    setChosen(file ? { file: new File([await file.arrayBuffer()], file.name), at } : null);
  }
  const query = { fileName: chosen?.file.name, dateOrder: dateOrder.value || undefined, columns };
  return { kind, chosenAt: chosen?.at, choose, dateOrder, meanings, parts: { file: chosen?.file, query } };
}

/** Runs a query on the selected file, and refetches it when `dependencies` changes. */
export function useUploadQuery<Answer>(
  upload: Upload,
  name: string,
  dependencies: object,
  sendRequest: (api: ApiClient) => Promise<Answer>,
  keepsPreviousData = false,
) {
  const api = useApi();
  return useQuery<Answer>({
    queryKey: [upload.chosenAt, upload.kind, name, dependencies],
    queryFn: () => sendRequest(api),
    enabled: upload.chosenAt !== undefined,
    placeholderData: (last, query) => (keepsPreviousData && query?.queryKey[0] === upload.chosenAt ? last : undefined),
    gcTime: 0,
    refetchOnWindowFocus: false,
  });
}
