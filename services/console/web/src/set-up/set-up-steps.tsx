import type { ReactNode } from 'react';
import type { Role, SiteStatus } from '#api';
import { ListenerAddress } from '../feeds/listener-address';

export interface SetUpStep {
  title: string;
  text: ReactNode;
  isDone: boolean;
  /** Some sites have nothing to enter, so the guide is complete without this step. */
  isOptional?: boolean;
  role: Role;
  action: string;
  page: string;
}

export function buildSetUpSteps({ setUp, hl7 }: SiteStatus): SetUpStep[] {
  return [
    {
      title: 'Add your interpreters',
      text: 'Import the roster from a spreadsheet, with languages, hours and rates.',
      isDone: setUp.roster,
      role: 'coordinator',
      action: 'Open the roster',
      page: 'roster',
    },
    {
      title: 'Connect a feed',
      text: (
        <>
          <ListenerAddress {...hl7} /> You can also add a FHIR server for Dragoman to poll.
        </>
      ),
      isDone: setUp.feed,
      role: 'it',
      action: 'Open feeds',
      page: 'feeds',
    },
    {
      title: 'Connect a mail server',
      text: (
        <>
          Ask IT to set <code>SMTP_URL</code>, <code>DRAGOMAN_MAIL_FROM</code> and <code>DRAGOMAN_PUBLIC_URL</code> on
          the server and restart Dragoman. Without a mail server, orders, schedules and alerts are saved as files, and
          nobody receives them.
        </>
      ),
      isDone: setUp.mail,
      role: 'it',
      action: 'Open deliveries',
      page: 'deliveries',
    },
    // `setUp.agency` is vacuously true for an empty roster, so this step also requires `setUp.roster`.
    {
      title: 'Say where orders go',
      text: 'Give each agency an email address or a webhook for its evening order.',
      isDone: setUp.roster && setUp.agency,
      role: 'coordinator',
      action: 'Open agencies',
      page: 'roster?view=agencies',
    },
    {
      title: 'Add your locations',
      text: 'If interpreters travel between buildings or clinics, add each one with its travel times and units.',
      isDone: setUp.locations,
      isOptional: true,
      role: 'coordinator',
      action: 'Open locations',
      page: 'settings#locations',
    },
    {
      title: 'Add your phone and video vendors',
      text: 'Enter each vendor’s number and price, so that units know whom to call when no interpreter can come.',
      isDone: setUp.vendors,
      isOptional: true,
      role: 'coordinator',
      action: 'Open vendors',
      page: 'settings#vendors',
    },
    {
      title: 'Check the settings',
      text: 'Enter who gets alerts, and check the time zone, the opening hours and the evening cut-off.',
      isDone: setUp.recipients,
      role: 'coordinator',
      action: 'Open settings',
      page: 'settings',
    },
  ];
}

export const isSetUpComplete = (status: SiteStatus) =>
  buildSetUpSteps(status).every(({ isDone, isOptional }) => isDone || isOptional);
