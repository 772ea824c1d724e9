import { useQueryClient } from '@tanstack/react-query';
import { CalendarPlus } from 'lucide-react';
import { useState } from 'react';
import type { InterpreterScheduleResponse } from '#api';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { CopyBox } from '../ui/copy-box';
import { VerifyIdentityDialog } from './patient-name';

/** Offers only the lasting address. A subscription to the other would go stale without notice. */
export function CalendarCard({ schedule: { calendarUrl, isVerified } }: { schedule: InterpreterScheduleResponse }) {
  const queryClient = useQueryClient();
  const [isVerifying, setVerifying] = useState(false);
  const close = () => setVerifying(false);
  return (
    <Card
      title="Your calendar"
      about="Subscribe once, and your assignments appear in your calendar app. Do not share the address."
    >
      {isVerified ? (
        <>
          <a className="button plain" href={calendarUrl.replace(/^https?:/, 'webcal:')}>
            <CalendarPlus aria-hidden />
            Subscribe
          </a>
          <CopyBox label="Calendar address" text={calendarUrl} />
        </>
      ) : (
        <Button icon={CalendarPlus} onClick={() => setVerifying(true)}>
          Get my calendar address
        </Button>
      )}
      {isVerifying && (
        <VerifyIdentityDialog
          submit="Show the address"
          onProved={() => void queryClient.invalidateQueries().then(close)}
          onClose={close}
        />
      )}
    </Card>
  );
}
