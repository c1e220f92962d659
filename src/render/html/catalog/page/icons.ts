import { own } from '../../../../core/json.js';
import { html, type Markup } from '../../markup.js';

const FOLDER = 'M1.5 3.5h4.5l1.5 2h7v7.5h-13z';

const PATHS: Record<string, string> = {
  overview: 'M2 7.5l6-5.5 6 5.5v6.5h-4v-4h-4v4h-4z',
  cleanup: 'M2.5 4h11M6 4v-2h4v2M4 4l.7 10h6.6l.7-10',
  report: 'M3 1.5h7l3 3v10h-10zM5.5 7h5M5.5 9.5h5M5.5 12h3',
  dashboard: 'M2 2h5v7h-5zM9.5 2h4.5v4h-4.5zM2 11.5h5v2.5h-5zM9.5 8.5h4.5v5.5h-4.5z',
  'report-type': 'M2 2.5h12v11h-12zM2 6h12M6.5 6v7.5',
  'report-folder': FOLDER,
  'dashboard-folder': FOLDER,
  notification: 'M1.5 3.5h13v9h-13zM2 4l6 5 6-5',
  field: 'M2 2h5.5l6.5 6.5-5.5 5.5-6.5-6.5zM5 5h.1',
  page: 'M1.5 2.5h13v11h-13zM1.5 5.5h13',
};

export const icon = (kind: string): Markup =>
  html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="${own(PATHS, kind)}"/></svg>`;
