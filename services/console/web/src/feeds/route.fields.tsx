import type { Feed } from '#api';
import { type Field, withNaNAsNull, withBlankAsUndefined } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { NumberField, TextField } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';

export function RouteFields({ route }: { route: Field<Feed['route']> }) {
  return (
    <FieldGroup
      legend="Which messages it takes"
      hint="If you enter no sender and no port, this feed takes every message that no other feed takes."
      path={route.path}
    >
      <RowsField field={route.getChild('senders')} noun="sender" blank={{}}>
        {(sender) => (
          <>
            <TextField
              field={withBlankAsUndefined(sender.getChild('application'))}
              label="Application (MSH-3)"
              placeholder="Any"
            />
            <TextField
              field={withBlankAsUndefined(sender.getChild('facility'))}
              label="Facility (MSH-4)"
              placeholder="Any"
            />
          </>
        )}
      </RowsField>
      <NumberField field={withNaNAsNull(route.getChild('port'))} label="Dedicated port" optional />
    </FieldGroup>
  );
}
