import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../src/simulator/index.js';
import { parseXml } from '../../src/xml/read.js';
import { writeXml } from '../../src/xml/write.js';
import { completed, deployXml, OPEN } from '../support/metadata.js';
import { ROOT } from '../support/world.js';
import { readManifest } from '../support/xml.js';

const page = readFileSync(join(ROOT, 'docs/metadata-manifests.md'), 'utf8');
const EXAMPLES = [...page.matchAll(/```yaml\n(kind.*?)```/gs)].map(([, text]) => readManifest(text));

const pathOf = ({ codec, spec, name }) =>
  `${[codec.directory, spec.folder ?? [], name].flat().join('/')}.${codec.suffix}`;

test.each([{}, { omittedSettings: 'defaulted' }])(
  "the manual's examples deploy to the simulator, and come back as declared: %j",
  async (switches) => {
    const sim = await startSimulator({ ...OPEN, switches });
    onTestFinished(() => sim.close());
    const context = { live: true, reportFolder: () => 'Sales' };
    const files = EXAMPLES.map((item) => [pathOf(item), writeXml(item.codec.encode(item.spec, context))]);
    await deployXml(sim, completed(Object.fromEntries(files)));
    const held = await sim.retrieve();
    for (const item of EXAMPLES) {
      const { codec, spec } = item;
      const live = codec.decode(parseXml(held[pathOf(item)], ''), { ...context, file: '', folder: spec.folder });
      expect(codec.normalize(live, spec)).toEqual(spec);
    }
  },
);
