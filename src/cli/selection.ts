import type { Option } from 'commander';
import type { Via } from '../core/via.js';
import type { Selection } from '../engine/import/select.js';
import type { Preference } from '../engine/merge/merge-in.js';
import { option, repeatable } from './command.js';

export type SelectionFlags = {
  all?: boolean;
  folder?: string[];
  report?: string[];
  dashboard?: string[];
  notifications?: boolean;
  via?: Via;
  prefer?: Preference;
};

export const selectionOptions = (): Option[] => [
  option('--all', 'every folder, report and dashboard'),
  repeatable('--folder <name>', 'a folder and all that it holds, by API name, label, id or URL'),
  repeatable('--report <name>', 'a report, by API name, label, id or URL'),
  repeatable('--dashboard <name>', 'a dashboard and its reports, by API name, label, id or URL'),
  option('--notifications', "this user's subscriptions to the selection; alone, all of them"),
];

export const preferOption = (): Option =>
  option('--prefer <side>', 'settle conflicts for the org that is read, or for the files').choices(['org', 'files']);

export const viaOption = (usual = 'metadata for what is new and REST would not carry whole'): Option =>
  option('--via <api>', `the API that carries reports and dashboards (default: ${usual})`).choices([
    'rest',
    'metadata',
  ]);

export async function selectionFrom(flags: SelectionFlags): Promise<Selection> {
  const { all, folder, report, dashboard, notifications } = flags;
  const selection = { all, folders: folder, reports: report, dashboards: dashboard, notifications };
  (await import('../engine/import/select.js')).requireSelection(selection);
  return selection;
}
