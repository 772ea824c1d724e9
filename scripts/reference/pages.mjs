import { renderColumnsPage } from './columns-page.mjs';
import { renderCommandsPage } from './commands-page.mjs';
import { renderEventsPage, renderRoutesPage } from './interface-pages.mjs';
import { renderEnvironmentPage, renderSettingsPage } from './settings-pages.mjs';

/** The renderer of each generated page, by its path in the repository. */
export const PAGE_RENDERERS = {
  'docs/reference/columns.md': renderColumnsPage,
  'docs/reference/commands.md': renderCommandsPage,
  'docs/reference/environment.md': renderEnvironmentPage,
  'docs/reference/events.md': renderEventsPage,
  'docs/reference/routes.md': renderRoutesPage,
  'docs/reference/settings.md': renderSettingsPage,
};
