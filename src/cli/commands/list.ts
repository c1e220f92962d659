import type { Command } from '../command.js';

export const list: Command = {
  usage: 'list',
  summary: 'list what an org holds, and which project manages it',
  examples: ['list --env prod', 'list --env prod --format json'],
  async run(cli) {
    const [inventory, { withSession }, { renderTable }] = await Promise.all([
      import('../../engine/admin/inventory.js'),
      import('../../engine/session.js'),
      import('../../render/table.js'),
    ]);
    const items = await withSession(cli.workspace(), inventory.list);
    const rows = items.map(({ address, label, folder = '', project = '-', apiName = '' }) => [
      address,
      label,
      folder,
      project,
      apiName,
    ]);
    cli.result({ items }, () =>
      items.length > 0
        ? renderTable(['Address', 'Label', 'Folder', 'Managed by', 'API name'], rows)
        : 'This user sees no folders, reports or dashboards.\n',
    );
    return 0;
  },
};
