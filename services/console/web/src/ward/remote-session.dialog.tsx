import type { WardRequest } from '#api';
import { RadioField, SelectField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm, withBlankAsNull, withNaNAsNull } from '../forms/field';
import { NumberField, TextField } from '../forms/input.fields';
import { MODES } from '../text/labels';

interface Props {
  visitId: string;
  session: NonNullable<WardRequest['remoteSession']>;
  isRecorded: boolean;
  onClose: () => void;
}

/** Records a phone or video session with its vendor, the vendor's interpreter ID and its length. */
export function RemoteSessionDialog({ visitId, session, isRecorded, onClose }: Props) {
  const listVendors = (mode: string) => session.vendors.filter((vendor) => vendor.mode === mode);
  const getDefaultVendorId = (mode: string) => {
    const vendors = listVendors(mode);
    return vendors.find(({ id }) => id === session.vendorId || vendors.length === 1)?.id ?? null;
  };
  const form = useForm(() => {
    const { vendorInterpreterId, minutes } = session;
    const mode = session.mode ?? 'video';
    return { mode, vendorId: getDefaultVendorId(mode), vendorInterpreterId, minutes };
  });
  const vendorOptions = listVendors(form.value.mode).map(({ id, name }) => [id, name] as const);
  return (
    <ConfirmDialog
      title={isRecorded ? 'Details of the call' : 'Has the session taken place?'}
      submit="Save"
      run={(api) =>
        api.call('PUT /sites/:siteId/ward/visits/:visitId/remote-session', { params: { visitId }, body: form.value })
      }
      done="Thank you. The session is recorded."
      onClose={onClose}
    >
      <RadioField
        field={form.convert(form.value.mode, (mode) => ({ ...form.value, mode, vendorId: getDefaultVendorId(mode) }))}
        legend="What you used"
        options={session.modes.map((value) => ({ value, label: MODES[value] }))}
      />
      {vendorOptions.length > 0 && (
        <SelectField
          field={withBlankAsNull(form.getChild('vendorId'))}
          label="Vendor"
          options={[['', 'Not known'], ...vendorOptions]}
        />
      )}
      <TextField
        field={withBlankAsNull(form.getChild('vendorInterpreterId'))}
        label="Interpreter’s ID"
        hint="The interpreter gives it at the start of the call. Leave it blank if you do not have it."
      />
      <NumberField field={withNaNAsNull(form.getChild('minutes'))} label="Length of the call" unit="minutes" />
      {!isRecorded && <p>This closes the request, and no interpreter comes for it.</p>}
    </ConfirmDialog>
  );
}
