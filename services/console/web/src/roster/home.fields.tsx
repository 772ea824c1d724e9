import type { Interpreter, SiteSettings } from '#api';
import { CheckField, SelectField, ToggledFields } from '../forms/choice.fields';
import { type Field, withBlankAsUndefined } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { getKeys, WEEKDAYS } from '../text/labels';

type Places = SiteSettings['places'];

export function describeHome(
  { placeId, staysThere, weekdayHomes = {} }: Interpreter,
  places: Places,
): string | undefined {
  const getName = (id: string | undefined) => places.find((place) => place.id === id)?.name;
  const name = getName(placeId);
  const exceptions = getKeys(WEEKDAYS).flatMap((weekday) => {
    const weekdayName = getName(weekdayHomes[weekday]?.placeId);
    return weekdayName ? `${WEEKDAYS[weekday].slice(0, 3)} at ${weekdayName}` : [];
  });
  const usual = name ? [`${staysThere ? 'Stays' : 'Starts'} at ${name}`] : [];
  return [...usual, ...exceptions].join(', ') || undefined;
}

export function HomeFields({ form, places }: { form: Field<Interpreter>; places: Places }) {
  if (places.length === 0) return null;
  const options = places.map(({ id, name }) => [id, name] as const);
  const { staysThere = false } = form.value;
  return (
    <FieldGroup
      legend="Home location"
      hint="Each shift starts at this location, unless the schedule gives another one for that date."
    >
      <SelectField
        field={withBlankAsUndefined(form.getChild('placeId'))}
        label="Reports to"
        options={[['', 'The first visit'], ...options]}
      />
      <div className="whole-row">
        <CheckField
          field={form.getChild('staysThere').convert(staysThere, (isOn) => isOn || undefined)}
          label="Stays there"
          hint="They are not sent to any other location."
        />
      </div>
      <ToggledFields
        field={form.getChild('weekdayHomes')}
        label="The location differs by weekday"
        off={undefined}
        initial={{}}
      >
        {(week) =>
          getKeys(WEEKDAYS).map((weekday) => {
            const home = week.getChild(weekday);
            const stays = home.value?.staysThere ?? staysThere;
            return (
              <div key={weekday} className="stack tight">
                <SelectField
                  field={home.convert(home.value?.placeId ?? '', (placeId) =>
                    placeId ? { ...home.value, placeId } : undefined,
                  )}
                  label={`Location on ${WEEKDAYS[weekday]}`}
                  options={[['', 'As above'], ...options]}
                />
                {home.value?.placeId && (
                  <CheckField
                    field={home.convert(stays, (isOn) => ({ ...home.value, staysThere: isOn }))}
                    label={`Stays there on ${WEEKDAYS[weekday]}`}
                  />
                )}
              </div>
            );
          })
        }
      </ToggledFields>
    </FieldGroup>
  );
}
