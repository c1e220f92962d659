import type { Portal } from '../org/directory.js';

/** For each share type: what it names, which portal that belongs to, and the type of the Group that stands for it. */
export const KINDS = {
  user: { names: 'user', portal: null },
  group: { names: 'group', group: 'Regular' },
  role: { names: 'role', portal: null, group: 'Role' },
  roleandsubordinates: { names: 'role', portal: null, group: 'RoleAndSubordinates' },
  roleandsubordinatesinternal: { names: 'role', portal: null, group: 'RoleAndSubordinatesInternal' },
  organization: { names: 'everyone', portal: null, group: 'Organization', label: 'All Internal Users' },
  allprmusers: { names: 'everyone', portal: 'partner', group: 'PRMOrganization', label: 'All Partner Users' },
  allcspusers: { names: 'everyone', portal: 'customer', group: 'AllCustomerPortal', label: 'All Customer Users' },
  partneruser: { names: 'user', portal: 'partner' },
  customerportaluser: { names: 'user', portal: 'customer' },
  portalrole: { names: 'role', portal: 'any', group: 'Role' },
  portalroleandsubordinates: { names: 'role', portal: 'any', group: 'RoleAndSubordinates' },
  channelprogramgroup: { names: 'group', group: 'ChannelProgramGroup' },
} as const satisfies Record<string, { names: string; portal?: Portal | 'any' | null; group?: string; label?: string }>;

export type ShareType = keyof typeof KINDS;

export const SHARE_TYPES = Object.keys(KINDS) as ShareType[];
