import { ArrowLeft } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import type { Ward, WardPage } from '#api';
import { MINUTE_MS, getMinutesBetween } from '#time';
import { useApiMutation } from '../api/api-hooks';
import { createIdempotencyKey } from '../api/idempotency-key';
import { SelectField } from '../forms/choice.fields';
import { Field } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { createLanguageFormatter } from '../text/language-names';
import { formatMinutes } from '../text/number-format';
import { createTimeFormatter, convertLocalDateTime } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { FailureNotice } from '../ui/notice';
import { formatTimeOrDate } from './ward-text';

interface PatientSelection {
  label: string;
  bedId?: string;
  language?: string;
}

const HALF_HOUR_MS = 30 * MINUTE_MS;

/** Requests an interpreter in three steps: patient, time and encounter type. The last step submits. */
export function RequestFormCard({
  ward,
  page,
  onRequested,
}: {
  ward: Ward;
  page: WardPage;
  onRequested: (requestId: string, isMerged: boolean) => void;
}) {
  const [patient, setPatient] = useState<(PatientSelection & { key: string }) | null>(null);
  const [timing, setTiming] = useState<{ start: string | null } | null>(null);
  const [room, setRoom] = useState('');
  const createRequest = useApiMutation(
    (api, kind: string) =>
      api.call('POST /sites/:siteId/ward/requests', {
        body: {
          ward,
          bedId: patient?.bedId,
          language: patient?.language,
          key: patient?.key,
          room,
          start: timing?.start,
          kind,
        },
      }),
    {
      onDone({ requestId, merged }) {
        [setPatient, setTiming].forEach((clear) => clear(null));
        setRoom('');
        onRequested(requestId, merged);
      },
    },
  );
  const step = patient === null ? 0 : timing === null ? 1 : 2;
  const frame = useRef<HTMLDivElement>(null);
  // The clicked button has been unmounted, so move the focus to the next step.
  useEffect(() => {
    if (step > 0) frame.current?.querySelector<HTMLElement>('.taps button')?.focus();
  }, [step]);

  function goBack() {
    createRequest.reset();
    (timing ? setTiming : setPatient)(null);
  }
  const back = (
    <Button variant="quiet" small icon={ArrowLeft} onClick={goBack}>
      Back
    </Button>
  );
  const time =
    timing && (timing.start ? formatTimeOrDate(page.now, timing.start, createTimeFormatter(page.timeZone)) : 'now');
  return (
    <div ref={frame}>
      <Card
        title={['Which patient?', 'When?', 'Which encounter type?'][step]}
        about={[patient?.label, time].filter(Boolean).join(' · ')}
        actions={patient && back}
      >
        {step === 0 && (
          <PatientStep page={page} onSelect={(chosen) => setPatient({ ...chosen, key: createIdempotencyKey() })} />
        )}
        {step === 1 && <TimeStep page={page} onSelect={(start) => setTiming({ start })} />}
        {step === 2 && (
          <>
            {createRequest.error && <FailureNotice title="The request was not confirmed" error={createRequest.error} />}
            {!patient?.bedId && (
              <TextField
                field={new Field(room, setRoom)}
                label="Room or bed"
                hint="Do not enter the patient’s name."
                optional
              />
            )}
            <div className="taps">
              {page.talkKinds.map(({ name, minutes }) => (
                <Button
                  key={name}
                  busy={createRequest.isPending && createRequest.variables === name}
                  disabled={createRequest.isPending}
                  onClick={() => createRequest.mutate(name)}
                >
                  <strong>{name}</strong> about {formatMinutes(minutes)}
                </Button>
              ))}
            </div>
          </>
        )}
      </Card>
    </div>
  );
}

function PatientStep({ page, onSelect }: { page: WardPage; onSelect: (patient: PatientSelection) => void }) {
  const names = Object.entries(page.languageNames).sort((left, right) => left[1].localeCompare(right[1]));
  const languages = createLanguageFormatter(names);
  const selectLanguage = (language: string) => onSelect({ language, label: languages.getName(language) });
  return (
    <>
      {page.beds.length > 0 && (
        <div className="taps" role="group" aria-label="A bed">
          {page.beds.map(({ bedId, bed, language }) => (
            <Button
              key={bedId}
              onClick={() => onSelect({ bedId, label: [bed, languages.getName(language)].filter(Boolean).join(' · ') })}
            >
              <strong>{bed ?? 'No bed yet'}</strong> {languages.getName(language)}
            </Button>
          ))}
        </div>
      )}
      {page.beds.length > 0 && <p className="aside">If the patient is not listed, choose their language.</p>}
      <div className="taps" role="group" aria-label="A language">
        {page.languages
          .toSorted((left, right) => languages.getName(left).localeCompare(languages.getName(right)))
          .map((code) => (
            <Button key={code} onClick={() => selectLanguage(code)}>
              <strong>{languages.getName(code)}</strong>
            </Button>
          ))}
      </div>
      <OtherLanguage options={names} onChoose={selectLanguage} />
    </>
  );
}

/** A select fires `change` on each arrow key, so a separate button confirms the choice. */
function OtherLanguage({ options, onChoose }: { options: [string, string][]; onChoose: (code: string) => void }) {
  const [code, setCode] = useState('');
  return (
    <div className="with-button">
      <SelectField field={new Field(code, setCode)} label="Another language" options={options} />
      <Button disabled={code === ''} onClick={() => onChoose(code)}>
        Next
      </Button>
    </div>
  );
}

function TimeStep({ page: { now, timeZone }, onSelect }: { page: WardPage; onSelect: (start: string | null) => void }) {
  const clock = createTimeFormatter(timeZone);
  const [typed, setTyped] = useState('');
  const next = Math.ceil((Date.parse(now) + HALF_HOUR_MS / 3) / HALF_HOUR_MS);
  const suggestedStarts = [0, 1, 2, 3, 5].map((steps) => new Date((next + steps) * HALF_HOUR_MS).toISOString());
  const start = convertLocalDateTime(typed, timeZone);
  return (
    <>
      <div className="taps">
        <Button variant="primary" onClick={() => onSelect(null)}>
          <strong>Now</strong>
        </Button>
        {suggestedStarts.map((instant) => (
          <Button key={instant} onClick={() => onSelect(instant)}>
            <strong>{clock.formatTime(instant)}</strong> in{' '}
            {formatMinutes(getMinutesBetween(new Date(now), new Date(instant)))}
          </Button>
        ))}
      </div>
      <div className="with-button">
        <TextField field={new Field(typed, setTyped)} label="Another time" type="datetime-local" />
        <Button disabled={typed === ''} onClick={() => onSelect(start)}>
          Next
        </Button>
      </div>
    </>
  );
}
