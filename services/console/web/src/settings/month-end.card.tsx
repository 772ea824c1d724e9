import type { SiteSettings } from '#api';
import { CheckField } from '../forms/choice.fields';
import type { Field } from '../forms/field';
import { Card } from '../ui/card';

export function MonthEndCard({ settings }: { settings: Field<SiteSettings> }) {
  return (
    <Card title="Month end">
      <CheckField
        field={settings.getChild('monthEnd')}
        label="Close each month in Dragoman"
        hint="This adds the Month end page, with bills, timesheets and chargeback, and a cost center for each unit."
      />
    </Card>
  );
}
