import { Check, CircleHelp, Coffee } from 'lucide-react';
import { getKeys, VISIT_CLASSES } from '../text/labels';
import { CLASS_ICONS } from './board-selectors';

export function TimelineLegend({ hasTravel, hasBreaks }: { hasTravel: boolean; hasBreaks: boolean }) {
  return (
    <ul className="legend timeline-legend" aria-hidden>
      {getKeys(VISIT_CLASSES).map((kind) => {
        const Icon = CLASS_ICONS[kind];
        return (
          <li key={kind} className={`class-${kind}`}>
            <Icon />
            {VISIT_CLASSES[kind]}
          </li>
        );
      })}
      <li>
        <i className="session phase-planned" />
        Planned
      </li>
      <li>
        <i className="session phase-running" />
        In session
      </li>
      <li>
        <i className="session phase-done">
          <Check />
        </i>
        Done
      </li>
      <li>
        <i className="session phase-unconfirmed">
          <CircleHelp />
        </i>
        Unconfirmed
      </li>
      {hasTravel && (
        <li>
          <i className="timeline-travel" />
          Travel
        </li>
      )}
      {hasBreaks && (
        <li>
          <Coffee />
          Break
        </li>
      )}
      <li>To move a visit, drag it to another row, or select it and press M.</li>
    </ul>
  );
}
