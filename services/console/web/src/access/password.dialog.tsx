import type { LoginSession } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';

export function PasswordDialog({ session, onClose }: { session: LoginSession; onClose: () => void }) {
  const { needsCurrentPassword, user } = session;
  const form = useForm({ currentPassword: '', password: '' });
  const body = needsCurrentPassword ? form.value : { password: form.value.password };
  const change = useApiMutation((api) => api.call('PUT /account/password', { body }), {
    done: 'Your password is set.',
    onDone: onClose,
  });
  return (
    <FormDialog
      title={user.hasPassword ? 'Change your password' : 'Set a password'}
      submit="Save password"
      change={change}
      onClose={onClose}
    >
      <p>
        You sign in as <strong>{user.username}</strong>. Saving signs you out everywhere else.
      </p>
      {needsCurrentPassword && (
        <TextField
          field={form.getChild('currentPassword')}
          label="Current password"
          type="password"
          autoComplete="current-password"
        />
      )}
      <TextField
        field={form.getChild('password')}
        label="New password"
        type="password"
        autoComplete="new-password"
        hint="At least 12 characters."
      />
    </FormDialog>
  );
}
