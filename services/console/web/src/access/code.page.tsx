import type { LoginSession } from '#api';
import { useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { SignInForm, type SignInProps } from './sign-in-form';

/** The second step, for an account with a second factor. */
export function CodePage({ signIn, onSignedIn }: SignInProps & { signIn: (code: string) => Promise<LoginSession> }) {
  const form = useForm({ code: '' });
  return (
    <SignInForm
      title="Enter your code"
      about="Open your authenticator app to see the code."
      submit="Sign in"
      signIn={() => signIn(form.value.code)}
      onSignedIn={onSignedIn}
    >
      <TextField
        field={form.getChild('code')}
        label="Code"
        autoComplete="one-time-code"
        hint="If you do not have your phone, enter a recovery code."
      />
    </SignInForm>
  );
}
