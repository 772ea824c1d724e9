import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { LoginSession } from '#api';
import { Form } from '../forms/form';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { StandaloneLayout } from '../ui/standalone-layout';
import { Page } from '../ui/page';

export interface SignInProps {
  onSignedIn: (session: LoginSession) => void;
}

interface Props extends SignInProps {
  title: string;
  about: string;
  submit: string;
  signIn: () => Promise<LoginSession>;
  onFailure?: (error: Error) => void;
  /** An alternative sign-in method, rendered above the form. */
  before?: ReactNode;
  children: ReactNode;
}

/** A sign-in form. Calls `onSignedIn` with the new session. */
export function SignInForm({ title, about, submit, signIn, onSignedIn, onFailure, before, children }: Props) {
  const change = useMutation({ mutationFn: signIn, onSuccess: onSignedIn, onError: onFailure });
  const footer = (
    <div className="form-footer">
      <Button type="submit" variant="primary" busy={change.isPending}>
        {submit}
      </Button>
    </div>
  );
  return (
    <StandaloneLayout>
      <Page title={title} about={about}>
        {before}
        <Card>
          <Form change={change} footer={footer}>
            {children}
          </Form>
        </Card>
      </Page>
    </StandaloneLayout>
  );
}
