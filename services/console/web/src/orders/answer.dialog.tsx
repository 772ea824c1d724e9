import type { OrderLineAnswer, OrderLine } from '#api';
import type { ApiClient } from '../api/api.client';
import { useApiMutation } from '../api/api-hooks';
import { RadioField, SelectField } from '../forms/choice.fields';
import { normalizePhone, Field, withBlankAsNull, useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { GENDERS, getKeys } from '../text/labels';
import { describeRequirements } from './line-text';
import type { LanguageFormatter } from '../text/language-names';

const NOT_ON_ROSTER = '*';

export const isUnanswered = ({ status }: OrderLine) => status === 'ordered' || status === 'timed-out';
export const isMissingName = ({ status, unnamed }: OrderLine) => unnamed && status === 'accepted';
export const isAnswerable = (line: OrderLine) => isUnanswered(line) || line.status === 'accepted';

interface Props {
  title: string;
  line: OrderLine;
  initial?: OrderLineAnswer['answer'];
  languages: LanguageFormatter;
  send: (api: ApiClient, answer: OrderLineAnswer) => Promise<unknown>;
  onClose: () => void;
}

export function AnswerDialog({ title, line, initial = 'accept', languages, send, onClose }: Props) {
  const answer = useForm(initial);
  const substituteId = useForm((!line.unnamed && line.standIns.at(0)?.interpreterId) || NOT_ON_ROSTER);
  const gender = useForm<keyof typeof GENDERS | ''>('');
  const credentials = useForm('');
  const { value: person, set } = useForm({ name: '', email: null as string | null, phone: null as string | null });
  const substituteField = new Field(person, set, 'answers.0.substitute');
  const credentialList = credentials.value
    .split(/[,;]/)
    .map((credential) => credential.trim())
    .filter(Boolean);
  const attributes = {
    gender: gender.value || undefined,
    credentials: credentialList.length > 0 ? credentialList : undefined,
  };
  const substitute =
    substituteId.value === NOT_ON_ROSTER
      ? { ...person, ...attributes, phone: normalizePhone(person.phone) }
      : { interpreterId: substituteId.value };
  const isSubstitution = answer.value === 'substitute';
  const change = useApiMutation(
    (api) => send(api, { lineId: line.id, answer: answer.value, substitute: isSubstitution ? substitute : null }),
    { done: 'The answer is recorded.', onDone: onClose },
  );
  const substituteOptions = line.standIns.map(
    (candidate) =>
      [candidate.interpreterId, `${candidate.name} (${languages.formatList(candidate.languages)})`] as const,
  );
  return (
    <FormDialog title={title} submit="Send answer" change={change} onClose={onClose}>
      <RadioField
        field={answer}
        legend="Answer"
        options={[
          {
            value: 'accept',
            label: 'Accept',
            hint: line.unnamed
              ? 'The shift is filled, and you name the interpreter later.'
              : `${line.substitute?.name ?? line.interpreterName} will work.`,
          },
          line.unnamed
            ? {
                value: 'substitute',
                label: 'Accept and name the interpreter',
                hint: 'The hospital sends their assignments directly to them.',
              }
            : { value: 'substitute', label: 'Send a substitute', hint: 'Someone else will work these hours.' },
          ...(line.canUndoAcceptance
            ? [{ value: 'undo-acceptance' as const, label: 'Undo accept', hint: 'The line awaits an answer again.' }]
            : []),
          ...(line.canUndoSubstitution
            ? [
                {
                  value: 'undo-substitution' as const,
                  label: 'Undo the substitution',
                  hint: 'The line returns to how it was ordered.',
                },
              ]
            : []),
          {
            value: 'decline',
            label: 'Decline',
            hint: 'You cannot undo this, because a replacement may be ordered at once.',
          },
        ]}
      />
      {isSubstitution && line.requires && (
        <p>Whoever comes must meet this line’s requirements: {describeRequirements(line)}.</p>
      )}
      {isSubstitution && (
        <SelectField
          field={substituteId}
          label={line.unnamed ? 'Interpreter' : 'Substitute'}
          options={[...substituteOptions, [NOT_ON_ROSTER, 'Someone not on the roster']]}
        />
      )}
      {isSubstitution && substituteId.value === NOT_ON_ROSTER && (
        <>
          <TextField field={substituteField.getChild('name')} label="Name" />
          <TextField
            field={withBlankAsNull(substituteField.getChild('email'))}
            label="Email"
            type="email"
            optional
            hint="Give an email address, a mobile number or both. Their schedule and assignments go there."
          />
          <TextField
            field={withBlankAsNull(substituteField.getChild('phone'))}
            label="Mobile phone"
            type="tel"
            optional
            placeholder="+1 612 555 0100"
          />
          <SelectField
            field={gender}
            label="Gender"
            options={[['', 'Not given'], ...getKeys(GENDERS).map((key) => [key, GENDERS[key]] as const)]}
          />
          <TextField
            field={credentials.withPath(`${substituteField.path}.credentials`)}
            label="Credentials"
            optional={!line.requires?.credential?.length}
            hint="List those that are valid on this date, such as CMI or CHI. Some visits go only to an interpreter with the right credential."
          />
        </>
      )}
    </FormDialog>
  );
}
