import {
  Activity,
  BedDouble,
  Bell,
  BookLock,
  Building2,
  Cable,
  CalendarCheck,
  CalendarRange,
  ChartLine,
  ChartNoAxesGantt,
  ClipboardCheck,
  FileSearch,
  FileText,
  KeyRound,
  Languages,
  ListChecks,
  type LucideIcon,
  MailWarning,
  Merge,
  NotebookText,
  QrCode,
  ScrollText,
  Send,
  Settings,
  UserCog,
  Users,
} from 'lucide-react';
import type { Role, SiteStatus } from '#api';
import { type ComponentImport, createLazyComponent, type LazyComponent } from '../ui/lazy-component';

export interface PageEntry {
  path: string;
  title: string;
  icon: LucideIcon;
  /** Null for a page that every role has. */
  role: Role | null;
  Content: LazyComponent;
  /** Whether the navigation lists it. Defaults to true. */
  isListed?: (status: SiteStatus) => boolean;
}

function definePage(
  path: string,
  title: string,
  icon: LucideIcon,
  role: Role | null,
  load: ComponentImport<object>,
): PageEntry {
  return { path, title, icon, role, Content: createLazyComponent(load) };
}

export const SET_UP_PAGE = definePage(
  'set-up',
  'Set-up guide',
  ListChecks,
  null,
  () => import('../set-up/set-up.page'),
);

export const SECTIONS: { title: string; pages: PageEntry[] }[] = [
  {
    title: 'Staffing',
    pages: [
      definePage('today', 'Today', ChartNoAxesGantt, 'coordinator', () => import('../today/today.page')),
      definePage('patients', 'Patients', BedDouble, 'coordinator', () => import('../ward/patients.page')),
      definePage('sessions', 'Sessions', ClipboardCheck, 'coordinator', () => import('../sessions/sessions.page')),
      definePage('tomorrow', 'Tomorrow', CalendarCheck, 'coordinator', () => import('../tomorrow/tomorrow.page')),
      definePage('week', 'Week', CalendarRange, 'coordinator', () => import('../week/week.page')),
      definePage('roster', 'Roster', Users, 'coordinator', () => import('../roster/roster.page')),
      definePage('forecasts', 'Forecasts', ChartLine, 'coordinator', () => import('../forecasts/forecasts.page')),
      definePage('reports', 'Reports', FileText, 'coordinator', () => import('../reports/reports.page')),
      {
        ...definePage('month-end', 'Month end', BookLock, 'coordinator', () => import('../month-end/month-end.page')),
        isListed: ({ usesMonthEnd }) => usesMonthEnd,
      },
      definePage('links', 'Unit links', QrCode, 'coordinator', () => import('../ward/links.page')),
      definePage('settings', 'Settings', Settings, 'coordinator', () => import('../settings/settings.page')),
    ],
  },
  {
    title: 'Compliance',
    pages: [
      definePage(
        'access-record',
        'Patient record',
        FileSearch,
        'compliance',
        () => import('../access-record/access-record.page'),
      ),
    ],
  },
  {
    title: 'Attention',
    pages: [
      definePage('alerts', 'Alerts', Bell, null, () => import('../monitoring/alerts.page')),
      definePage('deliveries', 'Deliveries', Send, null, () => import('../monitoring/deliveries.page')),
      definePage('languages', 'Language review', Languages, null, () => import('../monitoring/language-review.page')),
    ],
  },
  {
    title: 'IT',
    pages: [
      definePage('monitoring', 'Monitoring', Activity, 'it', () => import('../monitoring/monitoring.page')),
      definePage('feeds', 'Feeds', Cable, 'it', () => import('../feeds/feeds.page')),
      definePage('journal', 'Journal', NotebookText, 'it', () => import('../journal/journal.page')),
      definePage('merges', 'Merges', Merge, 'it', () => import('../journal/merges.page')),
      definePage('dead-letters', 'Dead letters', MailWarning, 'it', () => import('../monitoring/dead-letters.page')),
    ],
  },
  {
    title: 'Administration',
    pages: [
      definePage('users', 'Users', UserCog, 'administrator', () => import('../administration/users.page')),
      definePage('tokens', 'API tokens', KeyRound, 'administrator', () => import('../administration/tokens.page')),
      definePage('audit', 'Audit log', ScrollText, 'administrator', () => import('../administration/audit.page')),
      definePage('sites', 'Sites', Building2, 'administrator', () => import('../administration/sites.page')),
    ],
  },
];

export function findPage(path: string): PageEntry | undefined {
  return [SET_UP_PAGE, ...SECTIONS.flatMap(({ pages }) => pages)].find((page) => page.path === path);
}
