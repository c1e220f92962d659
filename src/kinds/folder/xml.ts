// Folders go to an org by REST, so their XML serves only DX files.

import { fileProblem } from '../../core/diagnostics.js';
import { asObject, compact, type JsonObject, own } from '../../core/json.js';
import { parseRecipient, RECIPIENTS, type Shares } from '../../core/shares.js';
import type { XmlCodec } from '../../xml/codec.js';
import { choice } from '../../xml/conversions.js';
import { byName, fromData, inSchemaOrder, sameElements, toData } from '../../xml/data.js';
import { definitionIn, encodeWith } from '../../xml/lossless.js';
import { value } from '../../xml/table.js';
import { childrenNamed, childText, element, type XmlElement } from '../../xml/tree.js';
import { capitalised } from '../shared.js';
import type { FolderSpec } from './spec.js';

const ACCESS = choice({ view: 'View', edit: 'EditAllContents', manage: 'Manage' });

/** The built-in group that XML names for a recipient that has no name. */
const EVERYONE: Record<string, string> = {
  organization: 'AllInternalUsers',
  allPrmUsers: 'AllPartnerUsers',
  allCspUsers: 'AllCustomerPortalUsers',
};

/** The text of a child that is there once, and holds nothing else. */
function onlyText(parent: XmlElement, name: string): string | undefined {
  const nodes = childrenNamed(parent, name);
  return sameElements(nodes, [element(name, nodes[0]?.text)]) ? nodes[0]?.text : undefined;
}

function recipientOf(share: XmlElement): string | undefined {
  const type = Object.keys(RECIPIENTS).find((key) => capitalised(key) === onlyText(share, 'sharedToType'));
  const name = onlyText(share, 'sharedTo');
  if (!type || !name || !ACCESS.read(onlyText(share, 'accessLevel') ?? '')) return undefined;
  return own(EVERYONE, type) ? type : `${type}:${name}`;
}

/** Nothing, if a recipient is there twice: one of its shares would be lost. */
function sharesIn(nodes: XmlElement[]): Shares | undefined {
  const pairs = nodes.flatMap((node) => {
    const recipient = recipientOf(node);
    return recipient ? [[recipient, String(ACCESS.read(childText(node, 'accessLevel') ?? ''))] as const] : [];
  });
  const isClear = new Set(pairs.map(([recipient]) => recipient.toLowerCase())).size === pairs.length;
  return pairs.length > 0 && isClear ? Object.fromEntries(pairs) : undefined;
}

/** `shares` decides who has what access. `written` adds its order, its spelling, and recipients that have no key. */
function shareElements(shares: Shares | undefined, written: XmlElement[]): XmlElement[] {
  if (!shares) return written;
  const granted = new Map(Object.entries(shares).filter(([, access]) => access !== 'none'));
  const level = (access: string): XmlElement => element('accessLevel', ACCESS.write(access));
  const kept = written.flatMap((node) => {
    const recipient = recipientOf(node);
    if (!recipient) return [node];
    const access = granted.get(recipient);
    granted.delete(recipient);
    const others = node.children.filter(({ name }) => name !== 'accessLevel');
    return access ? [{ ...node, children: inSchemaOrder([level(access), ...others]) }] : [];
  });
  const added = [...granted].map(([recipient, access]) => {
    const { type, name = own(EVERYONE, type) } = parseRecipient(recipient);
    return element('folderShares', [
      level(access),
      element('sharedTo', name),
      element('sharedToType', capitalised(type)),
    ]);
  });
  return [...kept, ...added];
}

function folderXml(kind: 'report' | 'dashboard'): XmlCodec<FolderSpec> {
  const type = `${capitalised(kind)}Folder`;
  return {
    type,
    directory: `${kind}s`,
    suffix: `${kind}Folder`,
    decode(root, context) {
      const { file, folder: parent } = context;
      const folder = definitionIn(root, type, context);
      const label = onlyText(folder, 'name');
      if (!label)
        throw fileProblem('invalid-xml', file, `This ${type} has no name element to give its label.`, root.line);
      const nodes = childrenNamed(folder, 'folderShares');
      // A subfolder inherits, so its manifest cannot list shares.
      const shares = parent ? undefined : sharesIn(nodes);
      const sorted = nodes.map((node) => ({ ...node, children: inSchemaOrder(node.children) }));
      const named = sameElements(shareElements(shares, []), sorted) ? ['name', 'folderShares'] : ['name'];
      const rest = [...byName(folder.children)].filter(([name]) => !named.includes(name));
      return compact({
        label,
        parent,
        shares,
        xml: Object.fromEntries(rest.map(([name, group]) => [name, toData(group)])),
      });
    },
    encode({ label, shares, xml }) {
      const { folderShares, ...others }: JsonObject = asObject(xml);
      const root = encodeWith({ fields: [value('name', 'label')] }, type, { label, xml: others });
      const children = [...root.children, ...shareElements(shares, fromData('folderShares', folderShares))];
      return { ...root, children: inSchemaOrder(children) };
    },
  };
}

export const reportFolderXml = folderXml('report');
export const dashboardFolderXml = folderXml('dashboard');
