import { describe, expect, test } from 'vitest';
import { columnsMeant, matchField, rename, resolve, respell, sourceOf, spell } from '../../src/fields/index.js';

const FILES = [
  { object: 'Load__c', field: 'Depot__c', relationshipName: 'Loads', referenceTo: 'Depot__c' },
  { object: 'Crate__c', field: 'Ship__c', relationshipName: 'Loads', referenceTo: 'Ship__c' },
  { object: 'Load__c', field: 'Weight__c' },
  { object: 'Crate__c', field: 'Weight__c' },
  { object: 'Contact', field: 'Tier__c' },
  { object: 'Van__c', field: 'Plate__c' },
];
const source = sourceOf(FILES, 'acme');
const said = (found) => found && `${found.field.object ?? '?'}.${found.field.name}${found.certain ? '' : ' perhaps'}`;

const DEPOTS = {
  isCustom: true,
  tables: ['Depot__c', 'Depot__c.Loads__r', 'Depot__c.Loads__r.Scans__r'],
  columns: [
    'Depot__c$Name',
    'Depot__c$Owner',
    'Depot__c$Site__c',
    'Depot__c$Site__c.Code__c',
    'Depot__c.Loads__r$Name',
    'Depot__c.Loads__r$Weight__c',
    'Depot__c.Loads__r.Scans__r$Name',
    'Depot__c.Loads__r.Scans__r$Time__c',
  ],
};
const REST_NAMES = [
  'Depot__c.Name',
  'Depot__c.Owner.Name',
  'Depot__c.Site__c.Name',
  'Depot__c.Site__c.Code__c',
  'Load__c.Name',
  'Load__c.Weight__c',
  'Scan__c.Name',
  'Scan__c.Time__c',
];
const DESCRIBED = {
  ...DEPOTS,
  described: REST_NAMES.map((name) => ({ name, entityColumnName: name.replace('Depot__c.Site__c', 'Place__c') })),
};
const column = (name, entityColumnName, fullyQualifiedName = undefined) => ({
  name,
  entityColumnName,
  fullyQualifiedName,
});
const ACCOUNTS = {
  isCustom: false,
  described: [
    column('SALES', 'Account.AnnualRevenue'),
    column('USERS.NAME', 'User.Name', 'Account.Owner.Name'),
    column('LAST_UPDATE_BY', 'User.Name'),
    column('ADDRESS1_STATE', 'Account.BillingAddress', 'Account.BillingState'),
    column('ADDRESS1_CITY', 'Account.BillingAddress'),
    column('Account.Tier__c', 'Account.Tier__c'),
  ],
};

describe('resolve', () => {
  test.each([
    ['Account$Name', 'Account.Name'],
    ['Account.Cases$Subject', 'Case.Subject'],
    ['Account.Cases.Subject', 'Case.Subject'],
    ['Case$Contact.Tier__c', 'Contact.Tier__c'],
    ['Depot__c.Loads__r*Load__c$Weight__c', 'Load__c.Weight__c'],
    ['B1#FK_$Account.Fee__c.CONVERT', 'Account.Fee__c'],
    ['Opportunity__hd.Amount__hst.N_DAYS_AGO:1', 'Opportunity.Amount'],
    ['Account.Tier__pc', 'Contact.Tier__c'],
    ['Account$Site__Latitude__s', 'Account.Site__c'],
    ['Depot__c.Loads__r$Weight__c', '?.Weight__c perhaps'],
    ['User.ChatterActivity$ParentId$PostCount', '?.PostCount perhaps'],
    ['OCR_Opportunity.Amount', '?.Amount perhaps'],
    ['AMOUNT', '?.AMOUNT perhaps'],
    ['RowCount', undefined],
    ['BucketField_123', undefined],
  ])('by its spelling alone, %s is %s', (text, expected) => {
    expect(said(resolve(text))).toBe(expected);
  });

  test.each([
    ['Depot__c.Loads__r$Weight__c', 'Load__c.Weight__c'],
    ['Ship__c.Loads__r$Weight__c', 'Crate__c.Weight__c'],
    ['Port__c.Loads__r$Weight__c', '?.Weight__c perhaps'],
    ['Depot__c.Vans__r$Plate__c', 'Van__c.Plate__c'],
    ['Other__c$Plate__c', 'Other__c.Plate__c'],
    ['Account.Cases$Tier__c', 'Case.Tier__c'],
    ['Load__c.Depot__r.Name', 'Depot__c.Name'],
    ['acme__Depot__c.acme__Loads__r$acme__Weight__c', 'Load__c.Weight__c'],
    ['%%%NAMESPACE%%%Load__c.%%%NAMESPACE%%%Weight__c', 'Load__c.Weight__c'],
    ['other__Load__c.other__Weight__c', 'other__Load__c.other__Weight__c'],
  ])('with field files, %s is %s', (text, expected) => {
    expect(said(resolve(text, { source }))).toBe(expected);
  });

  test.each([
    ['SALES', ACCOUNTS, 'Account.AnnualRevenue'],
    ['USERS.NAME', ACCOUNTS, 'User.Name'],
    ['ADDRESS1_STATE', ACCOUNTS, 'Account.BillingState'],
    ['ADDRESS1_CITY', ACCOUNTS, 'Account.BillingAddress perhaps'],
    ['Depot__c.Loads__r$Weight__c', DESCRIBED, 'Load__c.Weight__c'],
    ['Depot__c.Loads__r.Scans__r$Name', DESCRIBED, 'Scan__c.Name'],
    ['Depot__c$Site__c.Code__c', DESCRIBED, 'Place__c.Code__c'],
  ])('with a describe, %s', (text, type, expected) => {
    expect(said(resolve(text, type))).toBe(expected);
  });

  test("a cross filter's bare name belongs to its related object", () => {
    expect(said(resolve('Tier__c', { source }, 'Case'))).toBe('Case.Tier__c');
    expect(matchField('Account.Tier__c', 'Tier__c', {}, 'Case')).toBeUndefined();
  });
});

test.each([
  ['AMOUNT', 'AMOUNT', 'exact'],
  ['amount', 'AMOUNT', 'exact'],
  ['AGE', 'STAGE_NAME', undefined],
  ['AMOUNT', 'EXP_AMOUNT', undefined],
  ['NAME', 'ACCOUNT.NAME', undefined],
  ['name', 'ACCOUNT.NAME', undefined],
  ['Region__c', 'Opportunity.Region__c', 'exact'],
  ['Region__c', 'Opportunity.Sub_Region__c', undefined],
  ['Region__c', 'Account.Cases$Region__c', 'exact'],
  ['Account.Region__c', 'Opportunity.Region__c', undefined],
  ['Account.Region__c', 'Opportunity$Region__c', undefined],
  ['Account.Name', 'Account$Name', 'exact'],
  ['Account$Name', 'Account.Name', 'exact'],
  ['Account.Region__c', 'FK_$Account.Region__c', 'exact'],
  ['Account.Region__c', 'FK_Account.Region__c', 'exact'],
  ['NAME', 'FK_NAME', undefined],
  ['AMOUNT', 'B1#AMOUNT', 'exact'],
  ['AMOUNT', 'AMOUNT.CONVERT', 'exact'],
  ['Fee__c', 'Account.Fee__c.CONVERT', 'exact'],
  ['Opportunity.Amount', 'Opportunity__hd.Amount__hst', 'exact'],
  ['Case.Subject', 'Account.Cases$Subject', 'exact'],
  ['Account.Cases$Subject', 'Case.Subject', 'exact'],
  ['Case.Status', 'Account.Cases$Subject', undefined],
  ['Case$Owner', 'Case.Owner.Name', 'exact'],
  ['Case.Owner.Name', 'Case$Owner', 'exact'],
  ['Account.Name', 'Case.Owner.Name', undefined],
  ['Account.Region__c', 'Case$Account.Region__c', 'exact'],
  ['Site__c.Code__c', 'Case.Site__r.Code__c', 'possible'],
  ['CLOSE_DATE', 'Opportunity$CloseDate', 'possible'],
  ['Opportunity.Amount', 'AMOUNT', 'possible'],
  ['Account.Name', 'ACCOUNT_NAME', 'possible'],
  ['Opportunity.Amount', 'EXP_AMOUNT', undefined],
  ['CloseDate', 'CLOSE_DATE', 'possible'],
  ['StageName', 'STAGE_NAME', 'possible'],
  ['Industry', 'ACCOUNT.INDUSTRY', 'possible'],
  ['Amount', 'EXP_AMOUNT', undefined],
  ['Age', 'STAGE_NAME', undefined],
  ['account_name', 'ACCOUNT.NAME', undefined],
  ['Opportunity.IsClosed', 'CLOSED', 'possible'],
  ['IsWon', 'WON', 'possible'],
  ['Case.OwnerId', 'Case$Owner', 'exact'],
  ['Case.OwnerId', 'Case.Owner.Name', 'exact'],
  ['Account.OwnerId', 'Case$Owner', undefined],
  ['IsOpen__c', 'Case.Open__c', undefined],
  ['Site__c', 'Case$Site__c.Code__c', 'exact'],
  ['Site__c', 'Case.Site__c.Name', 'exact'],
  ['Site__c', 'Case.Site__r.Code__c', 'exact'],
  ['Case.Site__c', 'Account.Cases$Site__c.Code__c', 'exact'],
  ['Site__c', 'Site__c.Code__c', undefined],
  ['Visits__c', 'Site__c.Visits__r$Code__c', undefined],
  ['User.Badge__c', 'User*User$Badge__c', 'exact'],
  ['Task.X__c', 'Activity.X__c', 'exact'],
  ['Event.X__c', 'Activity$X__c', 'exact'],
  ['Event.X__c', 'Task.X__c', 'exact'],
  ['Event.Subject', 'Task.Subject', undefined],
  ['Contact.X__c', 'Account.X__pc', 'exact'],
  ['Account.X__c', 'Account.X__pc', undefined],
  ['Account.X__c', 'Account.X__Latitude__s', 'exact'],
  ['X__c', 'Account$X__Longitude__s', 'exact'],
  ['Account.X__Latitude__s', 'Account.X__Longitude__s', undefined],
  ['Load__c.Weight__c', 'Depot__c.Loads__r$Weight__c', 'possible'],
  ['Account.Region__c', 'Account.Cases$Region__c', undefined],
])('%s against the column %s: %s', (typed, text, expected) => {
  expect(matchField(typed, text)).toBe(expected);
});

test.each([
  ['Account.AnnualRevenue', 'SALES', 'exact'],
  ['Account.OwnerId', 'USERS.NAME', 'exact'],
  ['User.Name', 'LAST_UPDATE_BY', 'possible'],
  ['Opportunity.Sales', 'SALES', undefined],
])('with a describe, %s against %s: %s', (typed, text, expected) => {
  expect(matchField(typed, text, ACCOUNTS)).toBe(expected);
});

describe('spelling', () => {
  test('with a describe, every column goes from XML to REST and back', () => {
    expect(DEPOTS.columns.map((name) => respell(name, DESCRIBED, 'rest'))).toEqual(REST_NAMES);
    expect(REST_NAMES.map((name) => respell(name, DESCRIBED, 'xml'))).toEqual(DEPOTS.columns);
  });

  const FILED = { ...DEPOTS, source: sourceOf(FILES) };
  const TWICE = {
    tables: ['Account', 'Account.ChildAccounts'],
    columns: ['Account$Name', 'Account.ChildAccounts$Name'],
  };

  test.each([
    ['Depot__c$Name', DEPOTS, 'rest', 'Depot__c.Name'],
    ['Depot__c$Owner', DEPOTS, 'table', 'Depot__c.Owner.Name'],
    ['Depot__c.Owner.Name', DEPOTS, 'xml', 'Depot__c$Owner'],
    ['B0#Depot__c.Name', DEPOTS, 'xml', 'B0#Depot__c$Name'],
    ['Depot__c$Site__c', DEPOTS, 'rest', undefined],
    ['Depot__c.Loads__r$Weight__c', DEPOTS, 'formula', undefined],
    ['Load__c.Weight__c', DEPOTS, 'xml', undefined],
    ['Depot__c.Loads__r$Weight__c', FILED, 'rest', 'Load__c.Weight__c'],
    ['Load__c.Weight__c', FILED, 'xml', 'Depot__c.Loads__r$Weight__c'],
    ['Account.Name', TWICE, 'xml', undefined],
    ['Account$Name', TWICE, 'rest', undefined],
    ['Depot__c$Gone__c', DESCRIBED, 'rest', undefined],
    ['SALES', ACCOUNTS, 'xml', 'SALES'],
    ['RowCount', DEPOTS, 'xml', 'RowCount'],
  ])('%s (%#)', (text, type, target, expected) => {
    expect(respell(text, type, target)).toBe(expected);
  });

  test.each([
    [{ object: 'Account', name: 'AnnualRevenue', through: [] }, ACCOUNTS, 'xml', 'SALES'],
    [{ object: 'Account', name: 'Industry', through: [] }, { isCustom: false }, 'rest', undefined],
    [{ object: 'Account', name: 'Tier__c', through: [] }, { isCustom: false }, 'rest', 'Account.Tier__c'],
    [{ object: 'Load__c', name: 'Weight__c', through: [] }, DESCRIBED, 'xml', 'Depot__c.Loads__r$Weight__c'],
    [{ object: 'Place__c', name: 'Code__c', through: ['Site__c'] }, DESCRIBED, 'rest', 'Depot__c.Site__c.Code__c'],
  ])('a field (%j)', (field, type, target, expected) => {
    expect(spell(field, type, target)).toBe(expected);
  });

  test('a column that may be several of a type is each of them, unless it is surely one', () => {
    expect(columnsMeant('Load__c.Name', DEPOTS)).toEqual(['Depot__c.Loads__r$Name', 'Depot__c.Loads__r.Scans__r$Name']);
    expect(columnsMeant('Depot__c.Name', DEPOTS)).toEqual(['Depot__c$Name']);
  });
});

test.each([
  ['Load__c.Weight__c', 'Depot__c.Loads__r$Weight__c', 'Depot__c.Loads__r$Mass__c'],
  ['Load__c.Weight__c', 'acme__Load__c.acme__Weight__c', 'acme__Load__c.acme__Mass__c'],
  ['Load__c.Weight__c', 'B0#FK_$Load__c.Weight__c.CONVERT', 'B0#FK_$Load__c.Mass__c.CONVERT'],
  ['Load__c.Weight__c', 'Load__c_hd.Weight__c_hst', 'Load__c_hd.Mass__c_hst'],
  ['Load__c.Weight__c', 'Load__c*Load__c$Weight__Latitude__s', 'Load__c*Load__c$Mass__Latitude__s'],
  ['Load__c.Weight__c', 'Crate__c.Weight__c', 'Crate__c.Weight__c'],
  ['Load__c.Weight__c', 'Load__c.other__Weight__c', 'Load__c.other__Weight__c'],
  ['Load__c.Weight__c', 'Port__c.Loads__r$Weight__c', undefined],
  ['Load__c.Depot__c', 'Load__c.Depot__r.Name', 'Load__c.Mass__r.Name'],
  ['Depot__c.Depot__c', 'Depot__c.Depot__c.Name', 'Depot__c.Mass__c.Name'],
  ['Contact.Tier__c', 'Account.Tier__pc', 'Account.Mass__pc'],
])('renaming %s to Mass__c in %s gives %s', (from, text, expected) => {
  const [object, name] = from.split('.');
  expect(rename(text, { object, name }, 'Mass__c', { source })).toBe(expected);
});
