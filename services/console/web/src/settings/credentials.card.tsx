import type { SiteSettings } from '#api';
import { type Field, withBlankAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { TextField } from '../forms/input.fields';
import { AnyLanguageField } from '../forms/language-field';
import { RowsField } from '../forms/rows-field';
import { Card } from '../ui/card';

const BLANK_RULE = { language: null, visitType: null, credential: '' };

export function CredentialsCard({ settings }: { settings: Field<SiteSettings> }) {
  return (
    <Card title="Credentials">
      <FieldGroup
        legend="Requirements"
        hint="Leave a field blank to match any visit. Every requirement that matches applies. To accept either of two credentials, write “CHI or CMI”."
      >
        <RowsField field={settings.getChild('credentialRules')} noun="requirement" blank={BLANK_RULE}>
          {(rule) => (
            <>
              <AnyLanguageField field={rule.getChild('language')} label="Language" anyLabel="Any" />
              <TextField field={withBlankAsNull(rule.getChild('visitType'))} label="Visit type" />
              <TextField field={rule.getChild('credential')} label="Required credential" />
            </>
          )}
        </RowsField>
      </FieldGroup>
    </Card>
  );
}
