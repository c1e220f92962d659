import type { People, UserSeed } from '../org/directory.js';

/** The user behind the simulator's ready-made token and its OAuth client. */
export const DEFAULT_USER = 'ci@example.com';

const USERS: UserSeed[] = [
  { username: DEFAULT_USER, name: 'Sample Deployer', admin: true, role: 'CEO' },
  { username: 'admin@example.com', name: 'Sample Admin', admin: true, role: 'CEO' },
  { username: 'lead@example.com', name: 'Sample Lead', role: 'VP_Sales' },
  { username: 'head.of.sales@example.com', name: 'Sample Head of Sales', role: 'CEO' },
  {
    username: 'analyst@example.com',
    name: 'Sample Analyst',
    role: 'Sales_Rep',
    permissions: { CreateReportFolders: true, CreateDashboardFolders: true },
  },
  { username: 'former@example.com', name: 'Sample Former User', active: false },
  { username: 'partner@example.com', name: 'Sample Partner', role: 'Partner_Manager', portal: 'partner' },
  { username: 'customer@example.com', name: 'Sample Customer', portal: 'customer' },
];

export function samplePeople(usernameSuffix: string): People {
  return {
    users: USERS.map((user) => ({ ...user, key: user.username, username: user.username + usernameSuffix })),
    groups: [
      { name: 'Sales_Ops', label: 'Sales Ops', members: ['lead@example.com', 'analyst@example.com'] },
      { name: 'Finance', members: ['head.of.sales@example.com'] },
      { name: 'Gold_Partners', label: 'Gold Partners', type: 'ChannelProgramGroup', members: ['partner@example.com'] },
    ],
    roles: [
      { name: 'CEO' },
      { name: 'VP_Sales', label: 'VP Sales', parent: 'CEO' },
      { name: 'Sales_Rep', label: 'Sales Rep', parent: 'VP_Sales' },
      { name: 'Partner_Manager', label: 'Partner Manager', parent: 'VP_Sales', portal: 'partner' },
    ],
  };
}
