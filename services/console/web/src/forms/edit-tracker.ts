import { type RefObject, useEffect, useRef } from 'react';

/** Returns a function that tells whether the controls in `dialog` differ from their state before the first interaction. */
export function useEditTracker(dialog: RefObject<HTMLElement | null>): () => boolean {
  const state = useRef({ initial: '', isTouched: false });

  // It runs after each render, because options and defaults that load late are not edits.
  useEffect(() => {
    if (state.current.isTouched) return;
    state.current.initial = serializeControls(dialog.current);
    const controller = new AbortController();
    const markTouched = () => (state.current.isTouched = true);
    for (const type of ['input', 'click'])
      dialog.current?.addEventListener(type, markTouched, { signal: controller.signal, capture: true });
    return () => controller.abort();
  });

  return () => state.current.isTouched && serializeControls(dialog.current) !== state.current.initial;
}

function serializeControls(container: HTMLElement | null): string {
  const controls = container?.querySelectorAll<HTMLInputElement>('input, select, textarea') ?? [];
  return JSON.stringify([...controls].map(({ value, checked }) => [value, checked]));
}
