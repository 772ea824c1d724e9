import type { SiteSettings } from '#api';
import { SelectField } from '../forms/choice.fields';
import { toPercentField, Field } from '../forms/field';
import { FieldGroup, MoreFields } from '../forms/field-group';
import { NumberField } from '../forms/input.fields';
import { LanguageField } from '../forms/language-field';
import { PairsField } from '../forms/rows-field';
import { DISTRIBUTIONS } from '../text/labels';

type Priors = SiteSettings['priors'];
type DurationDistribution = Priors['emergencyMinutes'];

export function AssumptionFields({ priors }: { priors: Field<Priors> }) {
  const arrivals = priors.getChild('emergencyArrivalsPerHour');
  return (
    <MoreFields title="Starting assumptions">
      <p className="aside">Forecasts use these figures until the site has history of its own.</p>
      <FieldGroup legend="Emergency patients who need an interpreter" path={arrivals.path} reach="within">
        <PairsField field={arrivals} noun="language" blank={NaN}>
          {(pair) => (
            <>
              <LanguageField field={pair.getChild('key')} label="Language" hiddenLabel />
              <NumberField field={pair.getChild('value')} label="Arrivals" unit="an hour" hiddenLabel />
            </>
          )}
        </PairsField>
      </FieldGroup>
      <LengthFields legend="Length of an emergency session" field={priors.getChild('emergencyMinutes')} />
      <LengthFields legend="Length of an outpatient session" field={priors.getChild('outpatientMinutes')} />
      <NumberField field={toPercentField(priors.getChild('noShowRate'))} label="Outpatient no-show rate" unit="%" />
    </MoreFields>
  );
}

function convertDistribution(
  length: DurationDistribution,
  distribution: DurationDistribution['distribution'],
): DurationDistribution {
  if (length.distribution !== 'uniform') {
    return distribution === 'uniform'
      ? { distribution, min: Math.max(0, length.mean - length.sd), max: length.mean + length.sd }
      : { ...length, distribution };
  }
  return distribution === 'uniform'
    ? length
    : { distribution, mean: (length.min + length.max) / 2, sd: (length.max - length.min) / 2 };
}

function LengthFields({ legend, field }: { legend: string; field: Field<DurationDistribution> }) {
  const length = field.value;
  const shape = new Field(length.distribution, (distribution) => field.set(convertDistribution(length, distribution)));
  const [first, second] =
    length.distribution === 'uniform'
      ? [
          { label: 'Shortest', field: field.narrow(length).getChild('min') },
          { label: 'Longest', field: field.narrow(length).getChild('max') },
        ]
      : [
          { label: 'Average', field: field.narrow(length).getChild('mean') },
          { label: 'Standard deviation', field: field.narrow(length).getChild('sd') },
        ];
  return (
    <FieldGroup legend={legend} path={field.path}>
      <SelectField field={shape} label="Distribution" options={DISTRIBUTIONS} />
      <NumberField {...first} unit="minutes" />
      <NumberField {...second} unit="minutes" />
    </FieldGroup>
  );
}
