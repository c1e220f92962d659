import { chromiumPath } from '../../scripts/chromium.mjs';

export { launch } from '../../scripts/chromium.mjs';

/** With SFPLAN_TEST_ALL, a missing Chromium fails its tests instead of skipping them. */
export const hasChromium = Boolean(chromiumPath || process.env.SFPLAN_TEST_ALL);
