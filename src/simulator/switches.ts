/**
 * What the evidence about Salesforce leaves open. A client has to be right under every value.
 * The first value is the default: the one that the evidence favours, where it favours any.
 */
export const SWITCHES = {
  reportNameOnCreate: {
    values: ['honoured', 'ignored', 'refused'],
    fact: 'What becomes of `developerName` when a report is created. PATCH sets it in every case.',
  },
  nullClears: {
    values: [true, false],
    fact: 'Whether null in a PATCH clears a key or is passed over. An empty string, list or map clears in both cases.',
  },
  reportTypeChanges: {
    values: [false, true],
    fact: "Whether PATCH can change a report's type. If not, it is refused.",
  },
  patchKeepsBuckets: {
    values: [true, false],
    fact: 'Whether a report keeps its buckets when a PATCH leaves them out.',
  },
  bucketKeySpelling: {
    values: ['developerName', 'devloperName'],
    fact: "The key under which a bucket's name is returned.",
  },
  numberSeparators: {
    values: [false, true],
    fact: 'Whether 100000 in a filter comes back as `"100,000"`.',
  },
  currencySpelling: {
    values: ['plain', 'code'],
    fact: 'Whether an amount in a filter comes back as `100000` or `USD 100000`.',
  },
  userLocale: {
    values: ['en_US', 'de_DE', 'fr_FR', 'ja_JP'],
    fact: 'The locale and language of every user.',
  },
  orgLocale: {
    values: ['en_US', 'de_DE'],
    fact: 'The default locale of the org.',
  },
  valueLocale: {
    values: ['caller', 'org'],
    fact: 'Whose locale the numbers and relative dates in filters come back in.',
  },
  sentNumbers: {
    values: ['plain', 'locale'],
    fact: 'Whether a number that is sent is read with a decimal point, or in that locale, where `1.5` can be fifteen.',
  },
  relativeDates: {
    values: ['asSent', 'english', 'translated'],
    fact: 'Whether `LAST_N_DAYS:45` comes back unchanged, as `LAST 45 DAYS`, or in the language of that locale.',
  },
  picklistSpelling: {
    values: ['name', 'label'],
    fact: 'Whether a picklist value in a filter comes back as its API name or as its translated label.',
  },
  recordTypeSpelling: {
    values: ['asSent', 'label', 'qualified', 'id'],
    fact: 'How a record type in a filter comes back: unchanged, as `Small Business`, as `Opportunity.Small_Business` or as an id.',
  },
  returnedScopeRefused: {
    values: [false, true],
    fact: 'Whether a save is refused for sending the `scope` that the report would have without it.',
  },
  groupedDetailColumn: {
    values: ['refused', 'allowed'],
    fact: 'Whether the API saves a report with one column both grouped and in the details.',
  },
  joinedReportSaves: {
    values: ['refused', 'flattened'],
    fact: 'Whether saving a joined report through the API fails or turns it into an ordinary one.',
  },
  unknownReportKeys: {
    values: ['kept', 'dropped', 'refused'],
    fact: 'What becomes of undocumented keys in a report.',
  },
  runMovesTimestamp: {
    values: [false, true],
    fact: 'Whether running a report moves its `LastModifiedDate`.',
  },
  dashboardNameOnCreate: {
    values: ['generated', 'honoured', 'refused'],
    fact: 'What becomes of `developerName` when a dashboard is created. PATCH never changes it.',
  },
  dashboardMoves: {
    values: [true, false],
    fact: 'Whether PATCH moves a dashboard by `folderId`. If not, it answers 200 all the same.',
  },
  componentIdsSurvive: {
    values: [true, false],
    fact: 'Whether a component that is saved with its id keeps it.',
  },
  dashboardFilterCreation: {
    values: ['refused', 'allowed', 'dropped'],
    fact: 'What becomes of a new dashboard filter. One that is sent with its id can be edited in every case.',
  },
  invalidRunningUser: {
    values: ['refused', 'replaced'],
    fact: 'Whether an unknown or inactive running user is an error or is replaced by the caller.',
  },
  unknownKeys: {
    values: ['kept', 'dropped', 'refused'],
    fact: 'What becomes of undocumented keys in a dashboard.',
  },
  unknownWidgets: {
    values: ['kept', 'dropped', 'refused'],
    fact: 'What becomes of rich-text, image and other undocumented widgets that are sent through the API.',
  },
  refreshShowsRunning: {
    values: [false, true],
    fact: "Whether a dashboard's status is RUNNING during a refresh, or only its `refreshDate` moves afterwards.",
  },
  folderName: {
    values: ['honoured', 'refused'],
    fact: "Whether an admin may choose a folder's `name`, or gets error 102 as everyone else does.",
  },
  creatorShare: {
    values: [true, false],
    fact: 'Whether a new root folder has a manage share for its creator.',
  },
  shareTypes: {
    values: ['all', 'internal', 'basic'],
    fact: 'The share types that the org supports: all, those that need no portal, or only user and group.',
  },
  roleShareId: {
    values: ['role', 'group'],
    fact: "Whether a role share holds the id of the UserRole or of the role's Group.",
  },
  organizationShareId: {
    values: ['organization', 'group', 'none'],
    fact: "Whether a share with the whole organization holds the org's id, a Group's id or null.",
  },
  shareMovesFolderTimestamp: {
    values: [false, true],
    fact: "Whether changing a share moves its folder's `LastModifiedDate`.",
  },
  folderListNextPageKey: {
    values: ['nextPageUrl', 'nextPageurl'],
    fact: 'The spelling of the next-page key in a list of folders.',
  },
  folderListSubfolders: {
    values: [false, true],
    fact: 'Whether GET `/folders` includes subfolders.',
  },
  notificationErrorAfterCreate: {
    values: [false, true],
    fact: 'Whether creating a notification saves it and then answers 500.',
  },
  notificationRecipientTypes: {
    values: ['user', 'all'],
    fact: 'Whether groups and roles can receive a notification, or only users.',
  },
  oneNotificationPerDashboard: {
    values: [true, false],
    fact: 'Whether a user has at most one subscription to a dashboard, as to a report.',
  },
  notificationHour: {
    values: ['asSent', 'utc'],
    fact: "Whether a schedule's `time` comes back unchanged, or moved from the user's zone to UTC.",
  },
  documentsAvailable: {
    values: [true, false],
    fact: "Whether the caller's licence includes the Document object.",
  },
  hiddenFolderReaders: {
    values: ['admins', 'creator', 'everyone'],
    fact: 'Who can see a Hidden Document folder and what it holds.',
  },
  deletedDocumentKeepsName: {
    values: [false, true],
    fact: 'Whether a Document in the recycle bin still holds its `DeveloperName`.',
  },
  duplicateDocumentCode: {
    values: ['DUPLICATE_DEVELOPER_NAME', 'DUPLICATE_VALUE', 'FIELD_INTEGRITY_EXCEPTION'],
    fact: 'The error code for a Document name that is taken.',
  },
  refreshTokenRotation: {
    values: [false, true],
    fact: 'Whether using a refresh token replaces it.',
  },
  patchKeepsUnseenSettings: {
    values: [true, false],
    fact: 'Whether a REST save of a deployed report or dashboard keeps what REST cannot see, such as highlighting.',
  },
  echoedWidgetKeepsVariant: {
    values: [true, false],
    fact: 'Whether a widget that a PATCH sends back stays a variant that REST has no name for, such as BarStacked100.',
  },
  chartVariants: {
    values: ['flattened', 'hidden'],
    fact: "Whether REST shows a report's combination or stacked-to-100 chart as the nearest plain one, or as no chart.",
  },
  customColumnSpelling: {
    values: ['object', 'path', 'asXml'],
    fact: "How REST spells a custom type's `Account.Cases$Subject`: as `Case.Subject`, as `Account.Cases.Subject` or unchanged. It is read when the type is deployed.",
  },
  customLookupSpelling: {
    values: ['name', 'bare'],
    fact: "Whether REST spells a custom type's `Account$Owner` as `Account.Owner.Name` or as `Account.Owner`.",
  },
  foreignKeySpelling: {
    values: ['same', 'withoutDollar'],
    fact: "Whether REST spells a standard type's `FK_$Account.Tier__c` as XML does, or without the `$`.",
  },
  xmlDateZone: {
    values: ['user', 'utc'],
    fact: "The time zone in which a day in a filter's XML starts.",
  },
  xmlCurrencySpelling: {
    values: ['plain', 'code'],
    fact: 'Whether an amount that REST saved in a filter is retrieved as `100000` or `USD 100000`.',
  },
  xmlUserSpelling: {
    values: ['name', 'id'],
    fact: 'Whether a user that REST saved in a filter is retrieved as a display name or an id.',
  },
  widgetReportPath: {
    values: ['asSent', 'leaf', 'full'],
    fact: 'Whether a retrieved widget names a report in a subfolder as it was deployed, as `Child/Name` or as `Top/Child/Name`.',
  },
  omittedSettings: {
    values: ['absent', 'defaulted', 'kept'],
    fact: 'Whether a scope, `show…` flag, theme or palette that a deployed file leaves out is retrieved as absent, with its default or with its earlier value. A scope is never absent.',
  },
  customTypeScope: {
    values: ['organization', 'user'],
    fact: 'The scope of a report on a custom type whose file gives none. It is read when the type is deployed.',
  },
  deployKeepsId: {
    values: [true, false],
    fact: 'Whether a report or dashboard keeps its id when a deploy replaces it.',
  },
  deployKeepsSubscriptions: {
    values: [true, false],
    fact: 'Whether its subscriptions survive that.',
  },
  deployOverDeleted: {
    values: ['created', 'refused', 'restored', 'renamed'],
    fact: 'What a deploy does with a name that the recycle bin holds: makes a new item, fails, brings the old one back, or appends a digit.',
  },
  deployFailuresListed: {
    values: ['each', 'first', 'none'],
    fact: 'Which of its failed components a deploy lists.',
  },
  reportBesideNewType: {
    values: ['refusedInCheckOnly', 'accepted', 'refused'],
    fact: 'What becomes of a report that is deployed together with its new type.',
  },
  deletingTypeInUse: {
    values: ['refused', 'deletesReports'],
    fact: 'What deleting a custom report type does while reports use it.',
  },
  removingTypeColumn: {
    values: ['stripped', 'refused', 'obsolete'],
    fact: 'What removing a column from a custom type does to a report that uses it: takes it out, fails the deploy, or leaves the report unable to run.',
  },
  pollsCountAsCalls: {
    values: [true, false],
    fact: 'Whether asking for the status of a deploy or retrieve counts against the daily calls.',
  },
} as const satisfies Record<string, { values: readonly (string | boolean)[]; fact: string }>;

export type SwitchName = keyof typeof SWITCHES;
export type Switches = { -readonly [Name in SwitchName]: (typeof SWITCHES)[Name]['values'][number] };

/** The defaults with each set of choices laid over them in turn. */
export function resolveSwitches(...choices: Record<string, unknown>[]): Switches {
  const switches: Record<string, unknown> = {};
  for (const [name, { values }] of Object.entries(SWITCHES)) switches[name] = values[0];
  for (const [name, value] of choices.flatMap((choice) => Object.entries(choice))) {
    if (!Object.hasOwn(SWITCHES, name)) {
      throw new Error(`The simulator has no switch "${name}". Its switches are ${Object.keys(SWITCHES).join(', ')}.`);
    }
    if (value === undefined) continue;
    const values: readonly unknown[] = SWITCHES[name as SwitchName].values;
    if (!values.includes(value)) {
      throw new Error(
        `The simulator switch ${name} must be one of ${values.join(', ')}, not ${JSON.stringify(value)}.`,
      );
    }
    switches[name] = value;
  }
  return switches as Switches;
}
