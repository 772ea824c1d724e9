import { useParams } from 'react-router';
import { useApi } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { SignInForm, type SignInProps } from './sign-in-form';

export function FirstAdministratorPage({ onSignedIn }: SignInProps) {
  const api = useApi();
  const { token = '' } = useParams();
  const form = useForm({ name: '', username: '', password: '' });
  const signIn = () => api.call('POST /sign-in/first-administrator', { body: { ...form.value, token } });
  return (
    <SignInForm
      title="Welcome to Dragoman"
      about="Create the first administrator. You can add other users afterwards."
      submit="Create administrator"
      signIn={signIn}
      onSignedIn={onSignedIn}
    >
      <TextField field={form.getChild('name')} label="Your name" autoComplete="name" />
      <TextField
        field={form.getChild('username')}
        label="User name"
        autoComplete="username"
        hint="You can use your email address."
      />
      <TextField
        field={form.getChild('password')}
        label="Password"
        type="password"
        autoComplete="new-password"
        hint="At least 12 characters."
      />
    </SignInForm>
  );
}
