import type { Outcome } from '#api';
import { COST_PARTS, getKeys } from '../text/labels';
import { formatDecimal, formatWholeDollars } from '../text/number-format';
import { Card } from '../ui/card';

export function CostCard({ expected: { parts, money, cost, p90Cost, scenarios } }: { expected: Outcome }) {
  const remotePenalty = money?.remotePenalty ?? 0;
  const paid = { ...parts, remote: parts.remote - remotePenalty };
  const cashParts = getKeys(COST_PARTS).filter((part) => part !== 'waiting');
  const scale = Math.max(cost, p90Cost, 1);
  const renderBar = (label: string, amount: number, className = '') => (
    <div key={label} className={className}>
      <dt>{label}</dt>
      <dd>
        <span className="cost-bar">
          <i style={{ width: `${(100 * amount) / scale}%` }} />
        </span>
        {formatWholeDollars(amount)}
      </dd>
    </div>
  );
  return (
    <Card
      title="Expected cost"
      about={`This is the average of ${formatDecimal(scenarios)} simulated days. Penalties put a dollar value on waiting and remote sessions, and are not paid.`}
    >
      <dl className="cost-bars">
        {cashParts.map((part) => renderBar(COST_PARTS[part], paid[part]))}
        {renderBar('Cash total', cost - parts.waiting - remotePenalty, 'total')}
        {renderBar('Waiting penalty', parts.waiting, 'priced')}
        {remotePenalty > 0 && renderBar('Phone and video penalty', remotePenalty, 'priced')}
        {renderBar('With penalties', cost, 'priced')}
        {renderBar('With penalties, busy day (1 in 10)', p90Cost, 'busy')}
      </dl>
    </Card>
  );
}
