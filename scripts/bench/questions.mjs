// The questions about an org, asked of one that the generated project has filled.
import { expectOutput, measure } from './measure.mjs';
import { FOLDERS } from './project.mjs';

const FEW = 45;

/** `stranger` is a checkout of another project, whose ledger knows nothing of these reports. */
export async function questions({ org, own, stranger, size, row, atMost }) {
  async function ask(dir, command, wanted) {
    const result = await measure(org, dir, command);
    expectOutput(result, wanted);
    return result;
  }
  const items = size.reports + size.dashboards;
  const found = `Found ${items} items`;

  const managed = await ask(own, 'uses --column AMOUNT', found);
  row('`uses --column`, 2,000 managed', managed, atMost('calls', managed.calls, FEW));
  // The reports come by retrieve, and each dashboard by a describe.
  const unmanaged = await ask(stranger, 'uses --column AMOUNT', found);
  row('`uses --column`, 2,000 unmanaged', unmanaged, atMost('calls', unmanaged.calls, size.dashboards + 2 * FEW));
  const access = await ask(own, 'access --user lead@example.com', `${items + FOLDERS} folders and items`);
  row('`access --user`, 2,000', access, atMost('calls', access.calls, FOLDERS + FEW));
  const catalog = await ask(stranger, 'catalog --env local --out catalog.html', `${size.reports} reports`);
  row('`catalog`, 2,000 unmanaged', catalog, atMost('calls', catalog.calls, unmanaged.calls + FOLDERS + 5));
  const notRun = await ask(own, 'list --not-run-since 365d', `${size.reports} reports not run`);
  row('`list --not-run-since`, 2,000', notRun, atMost('calls', notRun.calls, FEW));
}
