import type { BillFinding } from '#api';
import { formatDollars, pluralize, sumBy } from '#format';
import { SelectField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';

const DECISIONS = { disputed: 'Dispute: send it back', accepted: 'Accept: pay as billed', open: 'Leave it open' };

interface Props {
  billId: string;
  /** It must not be empty. */
  findings: BillFinding[];
  onClose: () => void;
}

export function SettleFindingsDialog({ billId, findings, onClose }: Props) {
  const [first] = findings;
  const isSingle = findings.length === 1;
  const total = sumBy(findings, ({ amount }) => amount);
  const decision = useForm<keyof typeof DECISIONS>(first.settlement?.decision ?? (total > 0 ? 'disputed' : 'accepted'));
  const note = useForm(first.settlement?.note ?? '');
  const body = {
    findingIds: findings.map(({ id }) => id),
    decision: decision.value === 'open' ? null : decision.value,
    note: note.value.trim() || null,
  };
  return (
    <ConfirmDialog
      title={isSingle ? `Resolve row ${first.row}` : `Resolve ${pluralize(findings.length, 'finding')}`}
      submit="Save decision"
      run={(api) => api.call('PUT /sites/:siteId/bills/:billId/settlements', { params: { billId }, body })}
      done="The decision was saved."
      onClose={onClose}
    >
      <p>
        {isSingle && `${first.detail} `}The difference is {formatDollars(total)}.
      </p>
      <SelectField field={decision} label="Decision" options={DECISIONS} />
      <TextField
        field={note}
        label="Note"
        hint="The note is optional and is not sent to the vendor or agency. Do not name a patient."
      />
    </ConfirmDialog>
  );
}
