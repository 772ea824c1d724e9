/**
 * Discards the second click of a double click on a button or link. By then the first click may have put another control
 * under the pointer. Controls inside `[data-repeatable]` are exempt.
 */
export function installDoubleClickGuard(): void {
  addEventListener(
    'click',
    (event) => {
      const control = event.target instanceof Element ? event.target.closest('button, a') : null;
      if (event.detail < 2 || !control || control.closest('[data-repeatable]')) return;
      event.preventDefault();
      event.stopPropagation();
    },
    { capture: true },
  );
}
