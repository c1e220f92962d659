import { addDays } from '../calendar.js';
import type { Cells, Row } from '../reports/report-type.js';

export const STAGES = [
  'Prospecting',
  'Qualification',
  'Needs Analysis',
  'Proposal/Price Quote',
  'Negotiation/Review',
  'Closed Won',
  'Closed Lost',
];
export const DEAL_TYPES = ['Existing Business', 'New Business', 'Renewal'];
export const ACCOUNT_TYPES = ['Customer', 'Partner', 'Prospect'];
export const INDUSTRIES = ['Banking', 'Energy', 'Retail', 'Technology'];
export const LEAD_SOURCES = ['Web', 'Partner', 'Trade Show', 'Other'];
export const RATINGS = ['Hot', 'Warm', 'Cold'];
export const RECORD_TYPES = ['Enterprise', 'Small Business'];
export const STATUSES = ['Open', 'Completed'];

const PROBABILITIES = [10, 20, 40, 60, 80, 100, 0];
const OWNERS = [
  'lead@example.com',
  'analyst@example.com',
  'head.of.sales@example.com',
  'lead@example.com',
  'ci@example.com',
];
const ACCOUNT_COUNT = 8;

const cycle = <T>(values: T[], index: number): T => values[index % values.length] as T;
const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** Rows 0 to 35 fall three to a month in the current year, and later ones in the year before. */
function dayOfRow(index: number, today: string): string {
  const year = Number(today.slice(0, 4)) - Math.floor(index / 36);
  return `${year}-${twoDigits((index % 12) + 1)}-${twoDigits(5 + ((index * 7) % 23))}`;
}

function account(index: number): Cells {
  return {
    'ACCOUNT.NAME': `Sample Account ${String.fromCharCode(65 + index)}`,
    TYPE: cycle(ACCOUNT_TYPES, index),
    INDUSTRY: cycle(INDUSTRIES, index),
    RATING: cycle(RATINGS, index + 1),
    SALES: (index + 1) * 1_250_000,
    EMPLOYEES: (index + 1) * 40,
    ADDRESS1_STATE: cycle(['CA', 'NY', 'TX'], index),
  };
}

function opportunity(index: number, today: string): Row {
  const stage = cycle(STAGES, index);
  const probability = cycle(PROBABILITIES, index);
  const amount = 5000 + ((index * 17) % 48) * 7500;
  const closeDate = dayOfRow(index, today);
  const parent = account(index % ACCOUNT_COUNT);
  return {
    owner: cycle(OWNERS, index),
    cells: {
      OPPORTUNITY_NAME: `Sample Deal ${twoDigits(index + 1)}`,
      ACCOUNT_NAME: parent['ACCOUNT.NAME'] ?? null,
      ACCOUNT_TYPE: parent.TYPE ?? null,
      INDUSTRY: parent.INDUSTRY ?? null,
      SALES: parent.SALES ?? null,
      AMOUNT: amount,
      EXP_AMOUNT: (amount * probability) / 100,
      PROBABILITY: probability,
      STAGE_NAME: stage,
      CLOSED: stage.startsWith('Closed'),
      WON: stage === 'Closed Won',
      TYPE: cycle(DEAL_TYPES, index + Math.floor(index / 12)),
      LEAD_SOURCE: cycle([...LEAD_SOURCES, null], index + Math.floor(index / 5)),
      NEXT_STEP: cycle(['Send a quote', 'Call, then write', 'Book a demo', null], index),
      RECORDTYPE: cycle(RECORD_TYPES, amount < 100_000 ? 1 : 0),
      CLOSE_DATE: closeDate,
      CREATED_DATE: `${addDays(closeDate, -30 - index)}T17:30:00Z`,
      FISCAL_QUARTER: `Q${Math.floor((index % 12) / 3) + 1}-${closeDate.slice(0, 4)}`,
      AGE: 30 + index,
      'Opportunity.Regions__c': cycle(['East', 'West', 'East;West'], index),
    },
    related: {
      Activity: times(index % 3, (child) => ({
        Subject: `Sample Task ${child + 1}`,
        Status: cycle(STATUSES, child + 1),
      })),
    },
  };
}

export const opportunityRows = (today: string): Row[] => times(48, (index) => opportunity(index, today));

export function accountRows(today: string): Row[] {
  const deals = opportunityRows(today).map(({ cells }) => cells);
  return times(ACCOUNT_COUNT, (index) => {
    const day = dayOfRow(index * 5, today);
    const cells: Cells = { ...account(index), CREATED_DATE: `${day}T17:30:00Z`, LAST_UPDATE: day };
    const related = {
      Opportunity: deals
        .filter((deal) => deal.ACCOUNT_NAME === cells['ACCOUNT.NAME'])
        .map((deal) => ({ StageName: deal.STAGE_NAME ?? null, Amount: deal.AMOUNT ?? null })),
      Contact: times(index % 2, () => ({ Title: 'Buyer' })),
    };
    return { owner: cycle(OWNERS, index), cells, related };
  });
}

export function deliveryRows(today: string): Row[] {
  return times(12, (index) => ({
    owner: cycle(OWNERS, index),
    cells: {
      OPPORTUNITY_NAME: `Sample Deal ${twoDigits(index + 1)}`,
      'Delivery__c.Name': `Sample Delivery ${twoDigits(index + 1)}`,
      'Delivery__c.Status__c': cycle(STATUSES, index),
      'Delivery__c.Hours__c': 4 + index * 2.5,
      'Delivery__c.Due__c': dayOfRow(index, today),
    },
  }));
}

export function trendRows(today: string): Row[] {
  return opportunityRows(today)
    .slice(0, 12)
    .map(({ owner, cells: { OPPORTUNITY_NAME = null, STAGE_NAME = null, AMOUNT = null, CLOSE_DATE = null } }) => ({
      owner,
      cells: {
        'Opportunity.Name': OPPORTUNITY_NAME,
        'Opportunity.StageName': STAGE_NAME,
        'Opportunity.Amount': AMOUNT,
        'Opportunity.CloseDate': CLOSE_DATE,
        'Opportunity__hd.Amount__hst': Number(AMOUNT) * 0.8,
        'Opportunity__hd.CloseDate__hst': CLOSE_DATE,
      },
    }));
}
