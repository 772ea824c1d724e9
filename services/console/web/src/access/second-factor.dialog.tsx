import { useMutation, useQueryClient } from '@tanstack/react-query';
import type { RouteResponse, LoginSession } from '#api';
import { useApi, useApiMutation } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { Button } from '../ui/button';
import { CopyBox } from '../ui/copy-box';
import { Dialog } from '../ui/dialog';
import './access.css';

interface Props {
  session: LoginSession;
  onClose: () => void;
}

export function SecondFactorDialog({ session, onClose }: Props) {
  const api = useApi();
  const form = useForm({ currentPassword: '' });
  const offer = useMutation({ mutationFn: () => api.call('POST /account/second-factor', { body: form.value }) });
  const removal = useApiMutation(() => api.call('POST /account/second-factor/removal', { body: form.value }), {
    done: 'Two-step sign-in is off.',
    onDone: onClose,
  });
  if (offer.data) return <ConfirmSecondFactorDialog offer={offer.data} onClose={onClose} />;
  const isOn = session.user.hasSecondFactor;
  return (
    <FormDialog
      title="Two-step sign-in"
      submit={isOn ? 'Set up a new app' : 'Continue'}
      change={removal.error && removal.submittedAt > offer.submittedAt ? { ...offer, error: removal.error } : offer}
      onClose={onClose}
    >
      <p>
        {isOn
          ? 'Two-step sign-in is on. A new app replaces the old one, and gives you new recovery codes.'
          : 'After your password, you enter a code from an authenticator app on your phone.'}
      </p>
      {session.needsCurrentPassword && (
        <TextField
          field={form.getChild('currentPassword')}
          label="Current password"
          type="password"
          autoComplete="current-password"
        />
      )}
      {isOn && (
        <Button busy={removal.isPending} onClick={() => removal.mutate()}>
          Turn it off
        </Button>
      )}
    </FormDialog>
  );
}

function ConfirmSecondFactorDialog({
  offer,
  onClose,
}: {
  offer: RouteResponse<'POST /account/second-factor'>;
  onClose: () => void;
}) {
  const [api, queryClient] = [useApi(), useQueryClient()];
  const form = useForm({ code: '' });
  const confirm = useMutation({ mutationFn: () => api.call('PUT /account/second-factor', { body: form.value }) });
  // Refetch the session only on close, because that can unmount the dialog that shows the codes.
  const finish = () => void queryClient.invalidateQueries().then(onClose);
  if (confirm.data) {
    return (
      <Dialog title="Your recovery codes" onClose={finish}>
        <div className="dialog-body stack">
          <p>
            Each code signs you in once without your phone. Save them somewhere safe, because they are not shown again.
          </p>
          <ul className="recovery-codes">
            {confirm.data.recoveryCodes.map((code) => (
              <li key={code}>{code}</li>
            ))}
          </ul>
        </div>
        <div className="dialog-footer">
          <Button variant="primary" onClick={finish}>
            I have saved them
          </Button>
        </div>
      </Dialog>
    );
  }
  return (
    <FormDialog title="Scan this with your authenticator app" submit="Turn on" change={confirm} onClose={onClose}>
      <img className="qr-code" src={offer.qrCode} alt="QR code of the key below" />
      <CopyBox label="Or type this key" text={offer.secret} />
      <TextField field={form.getChild('code')} label="Code that the app shows" autoComplete="one-time-code" />
    </FormDialog>
  );
}
