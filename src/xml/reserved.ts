/** These elements say where one org keeps a definition, and are no part of it. */
export const OF_ONE_ORG = ['owner', 'fullName', 'numSubscriptions', 'folderName'];

const RESERVED = [...OF_ONE_ORG, 'runningUser', 'dashboardType'].map((name) => name.toLowerCase());

/** Whether `xml` may not hold this entry, whatever its prefix. An empty runningUser names nobody. */
export const isReserved = (key: string, value: unknown): boolean =>
  RESERVED.includes(key.replace(/^.*:/, '').toLowerCase()) && !(key === 'runningUser' && value === '');
