// The slots of a report, dashboard, report type or folder in XML. A test holds these to the slots of its manifest.
import { addressOf } from '../../core/address.js';
import { asTexts, own } from '../../core/json.js';
import { COLUMN, FORMULA, type Form } from '../../fields/places.js';
import { childNamed, childrenNamed, childText, type XmlElement } from '../../xml/tree.js';
import { LEVEL, TYPE } from '../report/columns.js';
import { itemsOf, valueFromApi, valueToApi } from '../values.js';
import { isShownOnce, namesIn, type Slot, whole } from './slot.js';

export type XmlSlot = Slot & { element: XmlElement };

/** The elements that hold columns, by `parent/name` or by name alone. */
const COLUMNS: Record<string, [use: string, form?: Form]> = {
  'columns/field': ['column'],
  'groupingsDown/field': ['grouping'],
  'groupingsAcross/field': ['grouping'],
  'criteriaItems/column': ['filter'],
  dateColumn: ['date filter'],
  primaryTableColumn: ['cross filter'],
  relatedTableJoinColumn: ['cross filter'],
  sortByName: ['sort'],
  sortColumn: ['sort'],
  sourceColumnName: ['bucket'],
  calculatedFormula: ['formula', FORMULA],
  downGroupingContext: ['formula', LEVEL],
  acrossGroupingContext: ['formula', LEVEL],
  'chart/groupingColumn': ['chart'],
  'chart/secondaryGroupingColumn': ['chart'],
  'chartSummaries/column': ['chart'],
  columnName: ['highlight'],
  reportType: ['type', TYPE],
  groupingColumn: ['grouping'],
  'chartSummary/column': ['measure'],
  'dashboardFilterColumns/column': ['filter'],
  'dashboardTableColumn/column': ['column'],
  reportColumn: ['column'],
};

/** Salesforce adds elements with each release. One with such a name is taken to hold a column. */
const MAY_HOLD_COLUMN = /(column|field)(name)?$/i;

/** An element with text, and those around it, nearest first. */
type Leaf = { element: XmlElement; around: XmlElement[] };

const leavesOf = (element: XmlElement, around: XmlElement[] = []): Leaf[] => {
  if (element.children.length === 0) return element.text.trim() ? [{ element, around }] : [];
  const inside = [element, ...around];
  return element.children.flatMap((child) => leavesOf(child, inside));
};

const within = ({ around }: Leaf, ...names: string[]): XmlElement | undefined =>
  around.find(({ name }) => names.includes(name));

function inForm(text: string, form: Form): Pick<Slot, 'text' | 'names' | 'map'> {
  const map: Slot['map'] = (change) => text.replace(text.trim(), (core) => form(core, change));
  return { text, names: namesIn(map), map };
}

/** A filter's values share one element, with commas between them. */
const VALUES: Form = (text, change) => {
  const values = itemsOf(valueFromApi(text));
  const changed = values.map((value) => change(value));
  return changed.every((value, i) => value === values[i]) ? text : valueToApi(changed);
};

/** A report type gives a column's table apart. Only the field can be changed. */
const inTable =
  (table: string): Form =>
  (field, change) =>
    change(`${table}$${field}`).slice(table.length + 1);

/** Each widget has a column for each filter of the dashboard, in order. */
function filteredColumns(filter: XmlElement, dashboard: XmlElement): string[] {
  const position = childrenNamed(dashboard, 'dashboardFilters').indexOf(filter);
  return leavesOf(dashboard).flatMap(({ element, around: [binding, widget] }) =>
    binding && binding === childrenNamed(widget, 'dashboardFilterColumns')[position] ? element.text.trim() : [],
  );
}

function slotAt(leaf: Leaf, idOf: (list: XmlElement | undefined) => string): Slot | undefined {
  const { name, text } = leaf.element;
  const [parent, root] = [leaf.around[0], leaf.around.at(-1)] as [XmlElement, XmlElement];
  const sibling = (other: string, holder = parent): string | undefined => childText(holder, other)?.trim();
  const cross = name === 'primaryTableColumn' ? undefined : within(leaf, 'crossFilters');
  const object = cross && sibling('relatedTable', cross);
  function column(usual: string, form: Form = COLUMN): Slot {
    const use = cross ? 'cross filter' : usual;
    const part = within(leaf, 'block', 'dashboardComponent', 'components');
    return { holds: 'column', use, object, list: isShownOnce(use) ? idOf(part) : undefined, ...inForm(text, form) };
  }

  const place = `${parent.name}/${name}`;
  switch (place) {
    case 'criteriaItems/value': {
      if (sibling('columnToColumn') === 'true') return column('filter');
      const [columns, operator] = [asTexts([sibling('column')]), sibling('operator')];
      return {
        holds: 'value',
        use: cross ? 'cross filter' : 'filter',
        columns,
        operator,
        object,
        ...inForm(text, VALUES),
      };
    }
    case 'sourceValues/sourceValue': {
      const bucket = within(leaf, 'buckets');
      const columns = asTexts([sibling('sourceColumnName', bucket)]);
      return { holds: 'value', use: 'bucket', columns, list: idOf(bucket), ...whole(text) };
    }
    case 'dashboardFilterOptions/values': {
      const [filter, operator] = [leaf.around[1] as XmlElement, sibling('operator')];
      const values = inForm(text, VALUES);
      const list = values.names.length === 1 && operator === 'equals' ? idOf(filter) : undefined;
      return { holds: 'value', use: 'filter', columns: filteredColumns(filter, root), operator, list, ...values };
    }
    case 'join/relationship': {
      const steps = leaf.around.map((holder) => sibling(holder === root ? 'baseObject' : 'relationship', holder));
      return { holds: 'table', use: 'join', ...whole(text), names: [steps.reverse().join('.')] };
    }
    case 'Dashboard/runningUser':
      return { holds: 'user', use: 'runs as', ...whole(text) };
    case 'folderShares/sharedTo':
      return sibling('sharedToType') === 'User'
        ? { holds: 'user', use: 'share', list: 'shares', ...whole(text) }
        : undefined;
    case 'dashboardComponent/report':
    case 'components/report':
      return { holds: 'item', use: 'widget', ...whole(text), names: [addressOf('report', text)] };
  }
  if (place === 'columns/field' && childNamed(parent, 'table'))
    return column('column', inTable(sibling('table') ?? ''));
  const site = own(COLUMNS, place) ?? own(COLUMNS, name);
  return site ? column(...site) : MAY_HOLD_COLUMN.test(name) ? column('setting') : undefined;
}

export function slotsOfXml(root: XmlElement): XmlSlot[] {
  const lists: (XmlElement | undefined)[] = [];
  const idOf = (list: XmlElement | undefined): string =>
    String(lists.includes(list) ? lists.indexOf(list) : lists.push(list) - 1);
  return leavesOf(root).flatMap((leaf) => {
    const slot = leaf.element === root ? undefined : slotAt(leaf, idOf);
    return slot ? { ...slot, element: leaf.element } : [];
  });
}

/** That of the report, and of each of its blocks. */
export const filterLogicOf = (root: XmlElement): string =>
  [root, ...childrenNamed(root, 'block')]
    .map((block) => childText(childNamed(block, 'filter'), 'booleanFilter'))
    .join(' ');
