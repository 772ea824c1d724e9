import type { Agency, Interpreter } from '#api';
import type { Field } from '../forms/field';
import { MoreFields } from '../forms/field-group';
import { ChangedNumberField, RateChangeFields, SupplementFields } from '../forms/rate-schedule.fields';
import { useSite } from '../shell/site-context';

const TITLE = 'Premiums, travel and rate changes';

export function AgencyRateFields({ form }: { form: Field<Agency> }) {
  const { languages } = useSite();
  return (
    <MoreFields title={TITLE}>
      <div className="field-grid">
        <SupplementFields premiums={form.getChild('premiums')} travelPay={form.getChild('travelPay')} />
        <RateChangeFields
          field={form.getChild('rateChanges')}
          legend="Changes to premiums and travel"
          blank={{ startsOn: '' }}
        >
          {(change) => (
            <SupplementFields premiums={change.getChild('premiums')} travelPay={change.getChild('travelPay')} />
          )}
        </RateChangeFields>
        {form.value.rateCard.map(({ language }, index) => (
          <RateChangeFields
            key={index}
            field={form.getChild('rateCard').getChild(index).getChild('rateChanges')}
            legend={`Changes to the rate for ${language ? languages.getName(language) : 'any spoken language'}`}
            blank={{ startsOn: '' }}
          >
            {(change) => (
              <>
                <ChangedNumberField field={change.getChild('perHour')} label="New rate" unit="$ an hour" />
                <ChangedNumberField field={change.getChild('callOutFee')} label="New call-out fee" unit="$" />
                <ChangedNumberField field={change.getChild('minimumMinutes')} label="New minimum" unit="minutes" />
              </>
            )}
          </RateChangeFields>
        ))}
      </div>
    </MoreFields>
  );
}

export function PartTimerRateFields({ form }: { form: Field<Extract<Interpreter, { employment: 'part-time' }>> }) {
  return (
    <div className="whole-row">
      <MoreFields title={TITLE}>
        {form.value.agencyId !== null && (
          <p className="aside">The agency’s premiums and travel pay apply unless you enter others here.</p>
        )}
        <div className="field-grid">
          <SupplementFields premiums={form.getChild('premiums')} travelPay={form.getChild('travelPay')} />
          <RateChangeFields field={form.getChild('rateChanges')} blank={{ startsOn: '' }}>
            {(change) => (
              <>
                {form.value.perHour === null ? (
                  <>
                    <ChangedNumberField field={change.getChild('fixedCost')} label="New fee" unit="$ a day" />
                    <ChangedNumberField
                      field={change.getChild('extraPerHour')}
                      label="New rate for extra time"
                      unit="$ an hour"
                    />
                  </>
                ) : (
                  <>
                    <ChangedNumberField field={change.getChild('perHour')} label="New rate" unit="$ an hour" />
                    <ChangedNumberField field={change.getChild('callOutFee')} label="New call-out fee" unit="$" />
                  </>
                )}
                <SupplementFields premiums={change.getChild('premiums')} travelPay={change.getChild('travelPay')} />
              </>
            )}
          </RateChangeFields>
        </div>
      </MoreFields>
    </div>
  );
}
