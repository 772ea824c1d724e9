import { Injectable } from '@nestjs/common';
import { Clock } from '#platform';
import { RosterRepository, type Site } from '#reference';
import { listExpiringCredentials } from '#staffing';
import { toLocalDate } from '#time';
import type { Condition } from './condition.js';

/** Detects the credentials of active interpreters that expire soon or have expired. */
@Injectable()
export class CredentialCheck {
  constructor(
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
  ) {}

  async detectConditions(site: Site): Promise<Condition[]> {
    const today = toLocalDate(this.clock.now(), site.timeZone);
    const roster = await this.roster.list(site.id);
    // Renewal dates cluster, and a first import may have dozens, so one alert covers each date.
    const entries = roster
      .filter(({ active }) => active)
      .flatMap((person) => listExpiringCredentials(person, today).map((entry) => ({ ...entry, name: person.name })));
    return [...Map.groupBy(entries, ({ expiresOn }) => expiresOn)].map(([expiresOn, group]) => {
      const [{ isExpired, name, credential }] = group;
      const subject = group.length === 1 ? `${name}'s ${credential}` : `${group.length} credentials`;
      const verb = isExpired ? 'expired' : group.length === 1 ? 'expires' : 'expire';
      const holders = group.map((entry) => `${entry.name} (${entry.credential})`).join(', ');
      return {
        siteId: site.id,
        key: `credential-expiration:${expiresOn}`,
        audience: 'coordinator',
        summary: `${subject} ${verb} on ${expiresOn}`,
        detail: `After that date, no visit that requires the credential goes to ${holders}. On the Roster page, enter the new date after a renewal, or remove the credential.`,
      };
    });
  }
}
