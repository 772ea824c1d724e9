import { Printer } from 'lucide-react';
import { createPortal } from 'react-dom';
import type { RouteResponse, Ward } from '#api';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { withBlankAsNull, useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { CopyBox } from '../ui/copy-box';
import { Dialog } from '../ui/dialog';
import { formatWardName } from './ward-text';
import './ward.css';

const NO_WARD: Ward = { unit: '', facility: null, building: null };

export function LinkDialog({ kind, onClose }: { kind: 'unit' | 'wall'; onClose: () => void }) {
  const { site } = useSite();
  const knownWards = (useApiQuery('GET /wards').data?.items ?? []).flatMap(({ siteId, ward }) =>
    siteId === site.id ? ward : [],
  );
  const form = useForm({ name: '', ward: NO_WARD });
  const ward = form.getChild('ward');
  const name = form.value.name.trim() || (kind === 'wall' ? 'Wall display' : formatWardName(ward.value) || 'Unit');
  const change = useApiMutation((api) =>
    api.call('POST /sites/:siteId/links', { body: { name, ward: kind === 'unit' ? ward.value : null } }),
  );
  if (change.data) return <CreatedLinkDialog created={change.data} onClose={onClose} />;
  const isKnown = knownWards.some((knownWard) => formatWardName(knownWard) === formatWardName(ward.value));
  const choice = ward.convert(
    isKnown ? formatWardName(ward.value) : '',
    (chosen) => knownWards.find((knownWard) => formatWardName(knownWard) === chosen) ?? NO_WARD,
  );
  return (
    <FormDialog
      title={kind === 'unit' ? 'Make a link for a unit' : 'Make a link for a wall display'}
      submit="Make link"
      change={change}
      onClose={onClose}
    >
      {kind === 'wall' && (
        <p>The wall display shows who is waiting and who is free. It is read-only and needs no sign-in.</p>
      )}
      {kind === 'unit' && (
        <>
          {knownWards.length > 0 && (
            <SelectField
              field={choice}
              label="Known units"
              options={knownWards.map((knownWard) => [formatWardName(knownWard), formatWardName(knownWard)] as const)}
            />
          )}
          <div className="field-grid">
            <TextField
              field={ward.getChild('unit')}
              label="Unit"
              hint="Enter the name that the EHR uses, so that the unit’s beds are listed."
            />
            <TextField field={withBlankAsNull(ward.getChild('facility'))} label="Facility" optional />
            <TextField field={withBlankAsNull(ward.getChild('building'))} label="Building" optional />
          </div>
        </>
      )}
      <TextField
        field={form.getChild('name')}
        label="Where it will be posted"
        optional
        hint="For example, “4 West, nurses’ station”. This name appears in the audit log."
      />
    </FormDialog>
  );
}

function CreatedLinkDialog({
  created: { link, url, qrCode },
  onClose,
}: {
  created: RouteResponse<'POST /sites/:siteId/links'>;
  onClose: () => void;
}) {
  const poster = link.ward && (
    <div className="poster">
      <strong>Need an interpreter?</strong>
      <img src={qrCode} alt="QR code of the link" />
      <p>{formatWardName(link.ward)}: scan this code, then choose the patient, the time and the encounter type.</p>
      <p className="aside">For staff only.</p>
    </div>
  );
  return (
    <Dialog title={`Link for ${link.name}`} onClose={onClose}>
      <div className="dialog-body stack">
        <p>
          Copy {poster && 'or print '}the link now, because it is not shown again. Keep it where only staff can see it.
        </p>
        {poster}
        <CopyBox label="Link" text={url} />
      </div>
      <div className="dialog-footer">
        {poster && (
          <Button icon={Printer} onClick={() => print()}>
            Print
          </Button>
        )}
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
      {createPortal(poster, document.body)}
    </Dialog>
  );
}
