import type { SiteSettings } from '#api';
import { useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { Field, withBlankAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { NumberField, TextField } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';
import { useSite } from '../shell/site-context';
import { Card } from '../ui/card';
import { generateUnusedId } from './unused-id';

const SENDING = { automatic: 'Send an interpreter', 'on-request': 'Wait for a request' };
const BLANK_UNIT = {
  unit: null,
  facility: null,
  building: null,
  placeId: null,
  sending: null,
  callBack: null,
  costCenter: null,
};

/** Replaces `places`, and removes the travel times and unit assignments that refer to a deleted place. */
function withPlaces(settings: SiteSettings, places: SiteSettings['places']): SiteSettings {
  const isKept = (placeId: string | null) => places.some(({ id }) => id === placeId);
  const between = settings.travel.between.filter(({ from, to }) => isKept(from) && isKept(to));
  const units = settings.units.map((unit) => (isKept(unit.placeId) ? unit : { ...unit, placeId: null }));
  return { ...settings, places, travel: { ...settings.travel, between }, units };
}

export function PlacesCard({ settings }: { settings: Field<SiteSettings> }) {
  const { places } = settings.value;
  const hasCostCenters = useSite().status.usesMonthEnd || settings.value.monthEnd;
  const travel = settings.getChild('travel');
  const placeOptions = places.map(({ id, name }) => [id, name] as const);
  const placeRows = new Field(
    places,
    (next) => settings.set(withPlaces(settings.value, next)),
    settings.getChild('places').path,
  );
  return (
    <Card anchor="locations" title="Locations and units">
      <FieldGroup
        legend="Locations"
        hint="Add each building or clinic that interpreters travel between. If you add none, no travel time is planned."
        path={placeRows.path}
      >
        <RowsField field={placeRows} noun="location" blank={{ id: generateUnusedId(places, 'place'), name: '' }}>
          {(place) => <TextField field={place.getChild('name')} label="Location name" hiddenLabel />}
        </RowsField>
      </FieldGroup>
      {places.length > 0 && (
        <FieldGroup legend="Travel">
          <NumberField field={travel.getChild('withinMinutes')} label="Within a location" unit="minutes" />
          <NumberField
            field={travel.getChild('defaultMinutes')}
            label="Between locations"
            unit="minutes"
            hint="This applies unless you add a travel time below."
          />
          <RowsField field={travel.getChild('between')} noun="travel time" blank={{ from: '', to: '', minutes: NaN }}>
            {(journey) => (
              <>
                <SelectField field={journey.getChild('from')} label="Between" options={placeOptions} />
                <SelectField field={journey.getChild('to')} label="And" options={placeOptions} />
                <NumberField field={journey.getChild('minutes')} label="Takes" unit="minutes" />
              </>
            )}
          </RowsField>
        </FieldGroup>
      )}
      <FieldGroup
        legend="Units"
        hint="Enter names as the EHR sends them. A blank field matches any name, so one row can cover a whole facility."
      >
        <SelectField field={settings.getChild('sending')} label="For an ED arrival or an admission" options={SENDING} />
        <RowsField field={settings.getChild('units')} noun="unit" blank={BLANK_UNIT}>
          {(unit) => (
            <>
              <TextField field={withBlankAsNull(unit.getChild('unit'))} label="Unit" />
              <TextField field={withBlankAsNull(unit.getChild('facility'))} label="Facility" />
              <TextField field={withBlankAsNull(unit.getChild('building'))} label="Building" />
              {places.length > 0 && (
                <SelectField
                  field={withBlankAsNull(unit.getChild('placeId'))}
                  label="Location"
                  options={[['', 'Not set'], ...placeOptions]}
                />
              )}
              <SelectField
                field={withBlankAsNull(unit.getChild('sending'))}
                label="On arrival"
                options={{ '': 'Site default', ...SENDING }}
              />
              <TextField field={withBlankAsNull(unit.getChild('callBack'))} type="tel" label="Number to call" />
              {hasCostCenters && <TextField field={withBlankAsNull(unit.getChild('costCenter'))} label="Cost center" />}
            </>
          )}
        </RowsField>
      </FieldGroup>
      {places.length > 0 && <NewUnits units={settings.getChild('units')} placeOptions={placeOptions} />}
    </Card>
  );
}

/** Lists the units seen in feeds that have no place. Selecting a place adds the unit to `units`. */
function NewUnits({
  units,
  placeOptions,
}: {
  units: Field<SiteSettings['units']>;
  placeOptions: (readonly [string, string])[];
}) {
  const formatUnitName = ({
    unit,
    facility,
    building,
  }: Pick<SiteSettings['units'][number], 'unit' | 'facility' | 'building'>) =>
    [unit, facility, building].filter(Boolean).join(', ');
  const placed = new Set(units.value.filter(({ placeId }) => placeId).map(formatUnitName));
  const seen = useApiQuery('GET /sites/:siteId/requests/units').data?.items ?? [];
  const unplaced = seen.filter((seenUnit) => seenUnit.placeId === null && !placed.has(formatUnitName(seenUnit)));
  if (unplaced.length === 0) return null;
  return (
    <FieldGroup
      legend="Units without a location"
      hint="Choose a location for each. Until you do, Dragoman allows the full travel time to reach it."
    >
      {unplaced.map(({ unit, facility, building }) => {
        const place = new Field('', (placeId) =>
          units.set([...units.value, { ...BLANK_UNIT, unit, facility, building, placeId }]),
        );
        const name = formatUnitName({ unit, facility, building });
        return <SelectField key={name} field={place} label={name} options={placeOptions} />;
      })}
    </FieldGroup>
  );
}
