import { Search } from 'lucide-react';
import { useApiMutation } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { Form } from '../forms/form';
import { TextField } from '../forms/input.fields';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { Page } from '../ui/page';
import { AccessRecordView } from './access-record.view';
import './access-record.css';

/** The record number stays in component state: it is never put in the URL, the title or browser storage. */
export default function AccessRecordPage() {
  const form = useForm({ recordNumber: '', from: '', to: '' });
  const search = useApiMutation(async (api) => {
    const { recordNumber, from, to } = form.value;
    const body = { recordNumber, from: from || null, to: to || null };
    return { recordNumber, record: await api.call('POST /sites/:siteId/access-records/search', { body }) };
  });
  return (
    <Page
      title="Patient record"
      about="Look up one patient’s interpreter sessions, waivers and gaps. Each search is recorded in the audit log."
    >
      <Card>
        <Form change={search} footer={null}>
          <div className="field-grid">
            <TextField field={form.getChild('recordNumber')} label="Record number" />
            <TextField field={form.getChild('from')} type="date" label="From (optional)" />
            <TextField field={form.getChild('to')} type="date" label="To (optional)" />
          </div>
          <div className="actions">
            <Button type="submit" variant="primary" icon={Search} busy={search.isPending}>
              Search
            </Button>
          </div>
        </Form>
      </Card>
      {search.data && <AccessRecordView {...search.data} />}
    </Page>
  );
}
