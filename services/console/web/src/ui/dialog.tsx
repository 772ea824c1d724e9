import { X } from 'lucide-react';
import { type ReactNode, type RefObject, useId, useLayoutEffect, useRef } from 'react';
import { Button } from './button';

export interface DialogProps {
  title: string;
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside, and hands it back afterwards. */
export function Dialog({
  title,
  wide,
  onClose,
  children,
  ref,
}: DialogProps & { ref?: RefObject<HTMLDialogElement | null> }) {
  const ownRef = useRef<HTMLDialogElement>(null);
  const dialog = ref ?? ownRef;
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // The focus may land on a button below a long list, which would then open at its end.
    element?.scrollTo(0, 0);
    return () => {
      element?.close();
      setTimeout(restoreFocus);
    };
  }, [dialog]);
  return (
    <dialog
      ref={dialog}
      className={wide ? 'dialog wide' : 'dialog'}
      aria-labelledby={id}
      // `onClose` may decline, so Escape must not close the element itself.
      onCancel={(event) => {
        if (event.target !== dialog.current || !event.cancelable) return;
        event.preventDefault();
        onClose();
      }}
      // A browser does not let a page cancel a repeated Escape.
      onClose={({ target, currentTarget }) => {
        if (target !== dialog.current || currentTarget.open) return;
        currentTarget.showModal();
        onClose();
      }}
    >
      <h2 id={id}>{title}</h2>
      {children}
      <div className="dialog-close">
        <Button variant="quiet" icon={X} aria-label="Close" onClick={onClose} />
      </div>
    </dialog>
  );
}

/** Focuses the page heading if the element that opened the dialog has been removed. */
function restoreFocus(): void {
  if (document.activeElement === document.body) document.querySelector('h1')?.focus({ preventScroll: true });
}
