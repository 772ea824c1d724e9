import { Check } from 'lucide-react';

import { Link } from 'react-router';

import { useSite } from '../shell/site-context';
import { ROLES } from '../text/labels';
import { Card } from '../ui/card';
import { Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { StatusBadge } from '../ui/status-badge';
import { buildSetUpSteps } from './set-up-steps';
import './set-up.css';

export default function SetUpPage() {
  const { status, site, hasRole: may, getPagePath: pathTo } = useSite();
  const steps = buildSetUpSteps(status);
  const requiredSteps = steps.filter(({ isOptional }) => !isOptional);
  const next = requiredSteps.find(({ isDone }) => !isDone);
  const toPlan = may('coordinator') && (
    <Link className="button primary" to={pathTo('tomorrow')}>
      See tomorrow’s plan
    </Link>
  );
  return (
    <Page
      title="Set-up guide"
      about={`${site.name}: ${requiredSteps.filter(({ isDone }) => isDone).length} of ${requiredSteps.length} required steps are done.`}
    >
      {!next && (
        <Notice tone="good" title="Everything is set up" actions={toPlan}>
          Dragoman now plans and orders each evening automatically.
        </Notice>
      )}
      <Card flush>
        <ol className="rows steps">
          {steps.map((step, index) => (
            <li key={step.title}>
              <span className={step.isDone ? 'step-number done' : 'step-number'} aria-hidden>
                {step.isDone ? <Check /> : index + 1}
              </span>
              <div>
                <div className="actions">
                  <h2>{step.title}</h2>
                  {step.isDone ? (
                    <StatusBadge status={['good', 'Done']} />
                  ) : (
                    step.isOptional && <StatusBadge status={['neutral', 'Optional']} />
                  )}
                </div>
                <p>{step.text}</p>
              </div>
              {may(step.role) ? (
                <Link className={step === next ? 'button primary' : 'button plain'} to={pathTo(step.page)}>
                  {step.action}
                </Link>
              ) : (
                <span className="aside">Requires the {ROLES[step.role]} role</span>
              )}
            </li>
          ))}
        </ol>
      </Card>
    </Page>
  );
}
