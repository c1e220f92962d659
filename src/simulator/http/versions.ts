export const OLDEST_VERSION = 41;
export const NEWEST_VERSION = 68;
export const NEWEST_BASE = `/services/data/v${NEWEST_VERSION}.0`;
