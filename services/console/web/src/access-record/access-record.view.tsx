import { Printer } from 'lucide-react';
import type { PatientAccessRecord } from '#api';
import { useSite } from '../shell/site-context';
import { formatFullDate } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { Facts } from '../ui/facts';
import { Notice } from '../ui/notice';
import { EncounterCard } from './encounter.card';

export function AccessRecordView({ recordNumber, record }: { recordNumber: string; record: PatientAccessRecord }) {
  const { clock, session } = useSite();
  const { siteName, timeZone, createdAt, from, to, patients, isExactMatch, retentionDays, languageNames } = record;
  if (patients.length === 0) {
    return (
      <Notice tone="warning" role="status" title="No patient has this record number">
        Check the number and the site. Dragoman may have deleted the record of a patient who never needed an
        interpreter.
      </Notice>
    );
  }
  const printButton = (
    <Button icon={Printer} onClick={() => window.print()}>
      Print
    </Button>
  );
  const period = `${from ? formatFullDate(from) : 'The first encounter'} to ${to ? formatFullDate(to) : 'today'}`;
  return (
    <div className="access-record stack">
      <Card title="Language access record" about={`Times are in ${timeZone}.`} actions={printButton}>
        <Facts
          facts={{
            'Record number': recordNumber,
            Site: siteName,
            Period: period,
            Prepared: `${clock.formatTimestamp(createdAt)} by ${session.user.name}`,
            'Encounters are kept for': `${retentionDays.toLocaleString('en-US')} days`,
          }}
        />
      </Card>
      {!isExactMatch && (
        <Notice tone="warning" role="status" title="The number is not an exact match">
          It differs in letter case, separators or leading zeros. Check the encounters against the chart.
        </Notice>
      )}
      {patients.length > 1 && (
        <Notice tone="warning" role="status" title={`${patients.length} different patients have this number`}>
          They are listed separately. Check which one you mean before you share this record.
        </Notice>
      )}
      {patients.map(({ id, issuers, recordCount, encounters }, index) => (
        <div key={id} className="stack">
          {patients.length > 1 && (
            <h2>{[`Patient ${index + 1}`, ...issuers.map((issuer) => issuer.toUpperCase())].join(' · ')}</h2>
          )}
          {recordCount > 1 && <p>The EHR merged {recordCount} records into this one, and all are included.</p>}
          {encounters.length === 0 && <p>No encounter in this period is recorded as needing an interpreter.</p>}
          {encounters.map((encounter) => (
            <EncounterCard key={encounter.id} encounter={encounter} languageNames={languageNames} />
          ))}
        </div>
      ))}
    </div>
  );
}
