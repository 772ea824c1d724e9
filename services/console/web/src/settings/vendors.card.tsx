import type { SiteSettings } from '#api';
import { CheckField, SelectField, ToggledFields } from '../forms/choice.fields';
import { type Field, withBlankAsNull } from '../forms/field';
import { FieldGroup, MoreFields } from '../forms/field-group';
import { NumberField, TextField } from '../forms/input.fields';
import { AnyLanguageField, LanguageRows } from '../forms/language-field';
import { ChangedNumberField, PremiumFields, RateChangeFields } from '../forms/rate-schedule.fields';
import { RowsField } from '../forms/rows-field';
import { Card } from '../ui/card';
import { generateUnusedId } from './unused-id';

type Vendor = SiteSettings['vendors'][number];

const MODES = { phone: 'Phone', video: 'Video' };
const RULES = {
  'in-person': 'Must be in person',
  'remote-ok': 'Phone or video allowed',
  'video-visit': 'Video visit',
  any: 'No restriction',
};
const BOOK_AHEAD = { default: 'Sign languages only', always: 'Always book ahead', 'by-cost': 'Only if it saves money' };
const BLANK_RULE = { unit: null, visitType: null, language: null, mode: 'in-person' } as const;

function createBlankVendor(existingVendors: Vendor[]): Vendor {
  const prices = { pricePerMinute: NaN, qualityPenaltyPerMinute: 0 };
  return {
    id: generateUnusedId(existingVendors, 'vendor'),
    name: '',
    mode: 'phone',
    languages: null,
    dial: null,
    ...prices,
  };
}

export function VendorsCard({ settings }: { settings: Field<SiteSettings> }) {
  const vendors = settings.getChild('vendors');
  return (
    <Card anchor="vendors" title="Phone and video">
      <FieldGroup
        legend="Vendors"
        hint="Add each phone or video service that you use. Dragoman offers it when no interpreter can come in time, or when it costs less. To favor in-person visits, set a penalty for phone and video under Advanced."
        path={vendors.path}
      >
        <RowsField field={vendors} noun="vendor" blank={createBlankVendor(vendors.value)}>
          {(vendor) => (
            <div className="field-grid field-row-block">
              <TextField field={vendor.getChild('name')} label="Vendor" />
              <SelectField field={vendor.getChild('mode')} label="Service" options={MODES} />
              <TextField field={withBlankAsNull(vendor.getChild('dial'))} label="Number and account code" optional />
              <NumberField field={vendor.getChild('pricePerMinute')} label="Price" unit="$ a minute" />

              <div className="whole-row">
                <CheckField
                  field={vendor
                    .getChild('alertOnEveryVisit')
                    .convert(vendor.value.alertOnEveryVisit ?? false, (isOn) => isOn || undefined)}
                  label="Alert the coordinator on every visit with this vendor"
                />
              </div>
              <ToggledFields field={vendor.getChild('languages')} label="Only some languages" off={null} initial={['']}>
                {(languages) => <LanguageRows field={languages} />}
              </ToggledFields>
              <VendorRateFields vendor={vendor} />
            </div>
          )}
        </RowsField>
      </FieldGroup>
      {vendors.value.length > 0 && (
        <FieldGroup
          legend="Rules"
          hint="Leave a field blank to match any visit. If several rules match, the most specific one applies."
        >
          <RowsField field={settings.getChild('modeRules')} noun="rule" blank={BLANK_RULE}>
            {(rule) => (
              <>
                <TextField field={withBlankAsNull(rule.getChild('unit'))} label="Unit" />
                <TextField field={withBlankAsNull(rule.getChild('visitType'))} label="Visit type" />
                <AnyLanguageField field={rule.getChild('language')} label="Language" anyLabel="Any" />
                <SelectField
                  field={rule
                    .getChild('mode')
                    .convert<keyof typeof RULES>(rule.value.mode ?? 'any', (mode) => (mode === 'any' ? null : mode))}
                  label="Modality"
                  options={RULES}
                />
                <SelectField
                  field={rule
                    .getChild('bookAhead')
                    .convert<keyof typeof BOOK_AHEAD>(
                      rule.value.bookAhead === undefined ? 'default' : rule.value.bookAhead ? 'always' : 'by-cost',
                      (choice) => (choice === 'default' ? undefined : choice === 'always'),
                    )}
                  label="Book ahead"
                  options={BOOK_AHEAD}
                />
              </>
            )}
          </RowsField>
        </FieldGroup>
      )}
    </Card>
  );
}

function VendorRateFields({ vendor }: { vendor: Field<Vendor> }) {
  return (
    <div className="whole-row">
      <MoreFields title="Premiums and rate changes">
        <div className="field-grid">
          <PremiumFields field={vendor.getChild('premiums')} unit="$ a minute" />
          <RateChangeFields field={vendor.getChild('rateChanges')} blank={{ startsOn: '' }}>
            {(change) => (
              <>
                <ChangedNumberField field={change.getChild('pricePerMinute')} label="New price" unit="$ a minute" />
                <PremiumFields field={change.getChild('premiums')} unit="$ a minute" />
              </>
            )}
          </RateChangeFields>
        </div>
      </MoreFields>
    </div>
  );
}
