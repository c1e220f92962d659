import { chooseEnvironment } from '../../manifest/project.js';
import type { Command } from '../command.js';

export const render: Command = {
  usage: 'render [address...]',
  summary: 'print the manifests with templates, overrides and variables expanded, offline',
  examples: ['render --env prod', 'render report/Pipeline_EMEA --env prod --format json', "render '*_EMEA' --env prod"],
  async run(cli, _flags, addresses) {
    const { renderProject, renderedYaml } = await import('../../manifest/render.js');
    const project = cli.project();
    const rendered = await renderProject(project, chooseEnvironment(project, cli.environmentName), addresses);
    cli.complain(rendered.diagnostics);
    return cli.result(rendered, () => renderedYaml(rendered));
  },
};
