import { Button } from './button';
import { CopyBox } from './copy-box';
import { Dialog, type DialogProps } from './dialog';

/** Shows a link or token that cannot be retrieved later. */
export function SecretDialog({ label, secret, children, ...dialog }: DialogProps & { label: string; secret: string }) {
  return (
    <Dialog {...dialog}>
      <div className="dialog-body stack">
        <p>{children}</p>
        <CopyBox label={label} text={secret} />
      </div>
      <div className="dialog-footer">
        <Button variant="primary" onClick={dialog.onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
