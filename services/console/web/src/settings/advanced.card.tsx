import type { SiteSettings } from '#api';
import type { Field } from '../forms/field';
import { FieldGroup, MoreFields } from '../forms/field-group';
import { NumberField } from '../forms/input.fields';
import { Card } from '../ui/card';
import { AssumptionFields } from './assumption.fields';

/** The parameters of the planning and forecasting models. */
export function AdvancedCard({ settings }: { settings: Field<SiteSettings> }) {
  return (
    <Card title="Advanced" about="These settings tune planning and forecasting. Most sites can keep the defaults.">
      <MoreFields title="Planning penalties">
        <PenaltyFields settings={settings} />
      </MoreFields>
      <MoreFields title="Planning precision">
        <div className="field-grid">
          <NumberField
            field={settings.getChild('horizon').getChild('periodMinutes')}
            label="Planning period"
            unit="minutes"
            hint="The opening hours must be a whole number of these periods."
          />
          <NumberField
            field={settings.getChild('solveSeconds')}
            label="Time limit for a plan"
            unit="seconds"
            hint="After this time, Dragoman uses the best plan that it has found."
          />
        </div>
      </MoreFields>
      <AssumptionFields priors={settings.getChild('priors')} />
    </Card>
  );
}

function PenaltyFields({ settings }: { settings: Field<SiteSettings> }) {
  const [costs, vendors] = [settings.getChild('waitCostPerHour'), settings.getChild('vendors')];
  const inpatientCost = costs
    .getChild('inpatient')
    .convert(costs.value.inpatient ?? NaN, (cost) => (Number.isNaN(cost) ? undefined : cost));
  return (
    <>
      <FieldGroup
        legend="Penalty for waiting"
        hint="To compare plans, Dragoman puts this value on an hour of a patient’s waiting. It is not paid. With a higher value, more shifts are booked."
      >
        <NumberField field={costs.getChild('emergency')} label="Emergency" unit="$ an hour" />
        <NumberField field={costs.getChild('outpatient')} label="Outpatient" unit="$ an hour" />
        <NumberField field={inpatientCost} label="Inpatient" unit="$ an hour" optional />
        <NumberField
          field={settings.getChild('unservedFactor')}
          label="Penalty if never served"
          unit="× the day"
          hint="A patient who gets no interpreter counts as waiting until this many times the opening hours have passed."
        />
      </FieldGroup>
      {vendors.value.length > 0 && (
        <FieldGroup
          legend="Penalty for phone and video"
          hint="This is added to a vendor’s price when planning. It is not paid. With a higher value, more visits are in person."
        >
          {vendors.value.map(({ id, name }, index) => (
            <NumberField
              key={id}
              field={vendors.getChild(index).getChild('qualityPenaltyPerMinute')}
              label={`Penalty for ${name || 'the new vendor'}`}
              unit="$ a minute"
            />
          ))}
        </FieldGroup>
      )}
    </>
  );
}
