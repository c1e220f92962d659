// An XML document as plain data.

export const METADATA_NAMESPACE = 'http://soap.sforce.com/2006/04/metadata';
export const INSTANCE_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

/** Where text and elements share a parent, each run of text is a child with this name. */
export const TEXT_RUN = '#text';

export type XmlElement = {
  /** As read, it has no prefix. It is written as given. */
  name: string;
  /** Set on the root, and wherever it differs from the parent's. */
  namespace?: string;
  /** The prefix of XML Schema's instance attributes is always xsi, as in `xsi:nil`. */
  attributes?: Record<string, string>;
  children: XmlElement[];
  /** Empty when it has children. */
  text: string;
  /** Written as `<name/>` when empty. */
  selfClosing?: boolean;
  line?: number;
};

export function element(
  name: string,
  content: string | XmlElement[] = '',
  more?: Pick<XmlElement, 'namespace' | 'attributes'>,
): XmlElement {
  return typeof content === 'string'
    ? { name, children: [], text: content, ...more }
    : { name, children: content, text: '', selfClosing: true, ...more };
}

export const childrenNamed = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  parent?.children.filter((child) => child.name === name) ?? [];

export const childNamed = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
  parent?.children.find((child) => child.name === name);

export const childText = (parent: XmlElement | undefined, name: string): string | undefined =>
  childNamed(parent, name)?.text;

export const isMixed = (parent: XmlElement): boolean => parent.children.some(({ name }) => name === TEXT_RUN);
