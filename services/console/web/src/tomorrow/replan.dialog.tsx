import type { Plan } from '#api';
import { CheckField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm } from '../forms/field';

export function ReplanDialog({ date, plan, onClose }: { date: string; plan: Plan; onClose: () => void }) {
  const form = useForm({ clearPins: false });
  return (
    <ConfirmDialog
      title="Plan this day again?"
      submit="Plan again"
      run={(api) => api.call('POST /sites/:siteId/evenings/:date/plan', { params: { date }, body: form.value })}
      onClose={onClose}
    >
      <p>Dragoman uses the latest appointments, forecast and roster. This sends nothing to the agency.</p>
      {plan.partTimers.some(({ pin }) => pin) && (
        <CheckField field={form.getChild('clearPins')} label="Discard the shifts that I added and removed" />
      )}
    </ConfirmDialog>
  );
}
