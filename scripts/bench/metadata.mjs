// A large project that says via: metadata.
import { measure, serving } from './measure.mjs';
import { FOLDERS, SHARES } from './project.mjs';

export async function deployedProject({ checkout, size, latency, emptyPlan, row, atMost }) {
  const viaMetadata = { ...size, via: 'metadata' };
  await serving(checkout(), latency, async (org) => {
    const first = await measure(org, checkout(viaMetadata), 'apply --auto-approve');
    // A folder takes a create and a read of its shares, and a share one write.
    row(
      'First apply, 2,000 `via: metadata`',
      first,
      atMost('calls beyond folders and shares', first.calls - 2 * FOLDERS - SHARES, 100),
    );
    const plan = await emptyPlan(org, viaMetadata);
    row('Plan with no change, 2,000 `via: metadata`', plan, atMost('calls', plan.calls, 40));
  });
}
