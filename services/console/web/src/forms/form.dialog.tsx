import { useRef } from 'react';
import { Button } from '../ui/button';
import { Dialog, type DialogProps } from '../ui/dialog';
import { useEditTracker } from './edit-tracker';
import { Form, type Submission } from './form';
import { confirmDiscard, useLeaveGuard } from './leave-guard';

export interface FormDialogProps extends DialogProps {
  change: Submission;
  submit: string;
  danger?: boolean;
  blocked?: boolean;
}

export function FormDialog({ change, submit, danger, blocked, children, onClose, ...dialog }: FormDialogProps) {
  const element = useRef<HTMLDialogElement>(null);
  const hasEdits = useEditTracker(element);
  useLeaveGuard(hasEdits);
  const close = () => {
    if (!hasEdits() || confirmDiscard()) onClose();
  };
  const footer = (
    <div className="dialog-footer">
      <Button onClick={close}>Cancel</Button>
      <Button type="submit" variant={danger ? 'danger' : 'primary'} busy={change.isPending} disabled={blocked}>
        {submit}
      </Button>
    </div>
  );
  return (
    <Dialog {...dialog} ref={element} onClose={close}>
      <Form change={change} className="dialog-body" footer={footer}>
        {children}
      </Form>
    </Dialog>
  );
}
