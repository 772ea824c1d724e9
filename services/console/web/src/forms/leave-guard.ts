import { useEffect } from 'react';

export const confirmDiscard = () => confirm('Leave without saving your changes?');

const LEAVE_EVENT = 'dragoman:leave';

/** Call it before navigating from code. Returns false if the user chooses to keep their unsaved changes. */
export const requestLeave = () => window.dispatchEvent(new Event(LEAVE_EVENT, { cancelable: true }));

/** Asks for confirmation before a link, the Back button, a reload or closing the tab discards unsaved changes. */
export function useLeaveGuard(hasChanges: () => boolean): void {
  useEffect(() => {
    const controller = new AbortController();
    const options = { signal: controller.signal, capture: true };
    const confirmLeaving = (event: Event) => {
      if (hasChanges() && !confirmDiscard()) event.preventDefault();
    };
    const onClick = (event: MouseEvent) => {
      const link = (event.target as Element).closest('a');
      const leavesPage = link && !link.hasAttribute('download') && link.target !== '_blank';
      if (leavesPage && link.pathname !== location.pathname) confirmLeaving(event);
    };
    const onNavigate = (event: Event & { navigationType?: string }) => {
      if (event.navigationType === 'traverse' && event.cancelable) confirmLeaving(event);
    };
    window.addEventListener('beforeunload', (event) => hasChanges() && event.preventDefault(), options);
    window.addEventListener('click', onClick, options);
    window.addEventListener(LEAVE_EVENT, confirmLeaving, options);
    // Older browsers lack the Navigation API.
    (window as { navigation?: EventTarget }).navigation?.addEventListener('navigate', onNavigate, options);
    return () => controller.abort();
  }, [hasChanges]);
}
