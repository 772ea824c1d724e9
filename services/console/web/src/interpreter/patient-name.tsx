import { useMutation } from '@tanstack/react-query';
import { Eye, EyeOff } from 'lucide-react';
import { useEffect } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { recordSignOut, SingleSignOnButton } from '../access/single-sign-on';
import { hasErrorCode } from '../api/api.client';
import { useApi, useApiMutation } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { Button } from '../ui/button';
import { FailureNotice } from '../ui/notice';

const NAME_DISPLAY_MS = 120_000;

/** Fetches the name on each click and never caches it, so that every view is audited. */
export function PatientName({ assignmentId }: { assignmentId: string }) {
  const api = useApi();
  const { data, error, isPending, mutate, reset } = useMutation({
    mutationFn: () => api.call('POST /me/assignments/:assignmentId/patient', { params: { assignmentId } }),
    gcTime: 0,
  });
  useEffect(() => {
    const timer = data && setTimeout(reset, NAME_DISPLAY_MS);
    return () => clearTimeout(timer);
  }, [data, reset]);
  const needsProof = hasErrorCode(error, 'code-needed');
  return (
    <div className="patient-name">
      <strong role="status">{data && (data.name ?? 'No name is on record. Ask at the unit.')}</strong>
      <Button icon={data ? EyeOff : Eye} busy={isPending} onClick={() => (data ? reset() : mutate())}>
        {data ? 'Hide' : 'Show the patient’s name'}
      </Button>
      {error && !needsProof && <FailureNotice error={error} />}
      {needsProof && <VerifyIdentityDialog submit="Show the name" onProved={() => mutate()} onClose={reset} />}
    </div>
  );
}

export function VerifyIdentityDialog({
  submit,
  onProved,
  onClose,
}: {
  submit: string;
  onProved: () => void;
  onClose: () => void;
}) {
  const api = useApi();
  const form = useForm({ code: '' });
  const send = useMutation({ mutationFn: () => api.call('POST /me/code') });
  const prove = useMutation({
    mutationFn: () => api.call('POST /me/proof', { body: form.value }),
    onSuccess: onProved,
  });
  return (
    <FormDialog title="Confirm your identity" submit={submit} change={prove} onClose={onClose}>
      <p>You need to do this once every 12 hours on this phone. Each view of a patient’s name is recorded.</p>
      <SingleSignOnButton variant="plain" />
      <Button busy={send.isPending} onClick={() => send.mutate()}>
        {send.isSuccess ? 'Send another code' : 'Send me a code'}
      </Button>
      {send.error && <FailureNotice error={send.error} />}
      <p role="status" className="aside">
        {send.isSuccess && 'Your code is on its way by text or email. It works for 10 minutes.'}
      </p>
      <TextField field={form.getChild('code')} label="Code" autoComplete="one-time-code" />
    </FormDialog>
  );
}

/** Posts the identity provider's response after the redirect back to this page. */
export function useProviderCallback(): Error | null {
  const [location, navigate] = [useLocation(), useNavigate()];
  const answer = (location.state as { answer?: string } | null)?.answer;
  const { mutate, error } = useApiMutation((api, answer: string) => api.call('POST /me/proof', { body: { answer } }), {
    done: 'Thank you. Your identity is confirmed.',
  });
  useEffect(() => {
    if (answer === undefined) return;
    mutate(answer, { onError: recordSignOut });
    void navigate('.', { replace: true });
  }, [answer, mutate, navigate]);
  return error;
}
