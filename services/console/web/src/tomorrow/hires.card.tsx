import { RefreshCw, Users } from 'lucide-react';
import { useState } from 'react';
import type { Outcome } from '#api';
import { formatPercent, pluralize } from '#format';
import { useSite } from '../shell/site-context';
import { formatDecimal } from '../text/number-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { HireRow } from './hire-row';
import type { PlanProps } from './plan-selectors';

type Props = PlanProps & { isPast: boolean };

const MAX_EXPANDED_LANGUAGES = 6;

export function HiresCard({ onReplan, ...props }: Props & { onReplan: () => void }) {
  const { languages } = useSite();
  const { plan, evening, isPast } = props;
  const spoken = [...plan.staff, ...plan.partTimers].map((person) => person.languages[0]);
  const levels = new Map(Object.entries(plan.expected?.byLanguage ?? {}));
  const getPatientCount = (code: string) => Math.round(levels.get(code)?.patients ?? 0);
  const codes = [...new Set([...spoken, ...levels.keys()])].sort(
    (left, right) =>
      getPatientCount(right) - getPatientCount(left) || languages.getName(left).localeCompare(languages.getName(right)),
  );
  const [showsAll, setShowsAll] = useState(false);
  const hasHires = (code: string) =>
    plan.partTimers.some(({ hired, pin, languages: [first] }) => first === code && (hired || pin));
  const collapsedCodes = codes.length > MAX_EXPANDED_LANGUAGES ? codes.filter((code) => !hasHires(code)) : [];
  const shown = [...codes.filter((code) => !collapsedCodes.includes(code)), ...(showsAll ? collapsedCodes : [])];
  const { outpatients, inpatients } = plan.bookings;
  return (
    <Card
      flush
      title="Shifts by language"
      about={`The plan covers ${pluralize(outpatients, 'appointment')}${inpatients > 0 ? `, ${pluralize(inpatients, 'inpatient')}` : ''} and the emergency forecast. The costs in each explanation include planning penalties.`}
      actions={
        !isPast && (
          <Button small icon={RefreshCw} busy={evening.solving} onClick={onReplan}>
            Plan again
          </Button>
        )
      }
    >
      {codes.length === 0 && <EmptyState icon={Users} title="Nobody is available on this day" />}
      {shown.map((code) => (
        <LanguageHires key={code} code={code} level={levels.get(code)} {...props} />
      ))}
      {collapsedCodes.length > 0 && (
        <div className="table-more">
          <Button variant="quiet" small aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? 'Hide' : 'Show'} {pluralize(collapsedCodes.length, 'language')} with no booked shift
          </Button>
        </div>
      )}
    </Card>
  );
}

/** Someone with several languages is listed once, under their first. */
function LanguageHires({ code, level, evening, plan, isPast }: Props & { code: string; level?: Outcome['overall'] }) {
  const name = useSite().languages.getName(code);
  const [showsAll, setShowsAll] = useState(false);
  const people = plan.partTimers.filter(({ languages }) => languages[0] === code);
  const others = people.filter(({ hired, pin }) => !hired && !pin);
  const shown = [...people.filter((person) => !others.includes(person)), ...(showsAll ? others : [])];
  const isSpeaker = ({ languages }: { languages: string[] }) => languages.includes(code);
  const facts = [
    `${plan.staff.filter(isSpeaker).length} staff + ${plan.partTimers.filter((person) => person.hired && isSpeaker(person)).length} booked`,
    level && (level.patients < 0.5 ? 'patients are rare' : `about ${pluralize(Math.round(level.patients), 'patient')}`),
    level && level.remote >= 0.005 && `${formatPercent(level.remote)} by phone or video`,
    level && level.meanWaitMinutes >= 0.5 && `${formatDecimal(level.meanWaitMinutes, 0)} min wait`,
  ];
  return (
    <div className="language-hires">
      <div className="spread">
        <div>
          <h3>{name}</h3> <span className="aside">{facts.filter(Boolean).join(' · ')}</span>
        </div>
        {others.length > 0 && (
          <Button
            variant="quiet"
            small
            aria-expanded={showsAll}
            about={`for ${name}`}
            onClick={() => setShowsAll(!showsAll)}
          >
            {showsAll ? 'Hide' : 'Show'} {others.length} not booked
          </Button>
        )}
      </div>
      <ul className="rows">
        {shown.map((person) => (
          <HireRow key={person.interpreterId} person={person} evening={evening} isPast={isPast} />
        ))}
      </ul>
    </div>
  );
}
