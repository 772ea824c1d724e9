import { useState } from 'react';
import { hasErrorCode } from '../api/api.client';
import { useApi } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { CodePage } from './code.page';
import { SignInForm, type SignInProps } from './sign-in-form';
import { SingleSignOnButton } from './single-sign-on';

export function SignInPage({ onSignedIn }: SignInProps) {
  const api = useApi();
  const form = useForm({ username: '', password: '' });
  const [needsCode, setNeedsCode] = useState(false);
  const signIn = (code?: string) => api.call('POST /sign-in', { body: { ...form.value, code } });
  if (needsCode) return <CodePage signIn={signIn} onSignedIn={onSignedIn} />;
  return (
    <SignInForm
      title="Sign in"
      about="Interpreter staffing for your hospital"
      submit="Sign in"
      signIn={() => signIn()}
      onFailure={(error) => setNeedsCode(hasErrorCode(error, 'code-needed'))}
      before={<SingleSignOnButton />}
      onSignedIn={onSignedIn}
    >
      <TextField field={form.getChild('username')} label="User name" autoComplete="username" />
      <TextField
        field={form.getChild('password')}
        label="Password"
        type="password"
        autoComplete="current-password"
        hint="If you have forgotten it, ask an administrator for a sign-in link."
      />
    </SignInForm>
  );
}
