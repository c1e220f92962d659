// The elements that a deploy accepts. A name ends in ! if it is required and in * if it may repeat.
// After a colon comes its type, which is text otherwise.

const TYPES: Record<string, string> = {
  Package: 'fullName description types*:Members version',
  Members: 'members* name!',

  Report: `aggregateFilters*:AggregateFilter aggregates*:Formula block*:Report blockInfo:BlockInfo buckets*:Bucket
    chart:Chart colorRanges*:ColorRange columns*:Column crossFilters*:CrossFilter currency
    customDetailFormulas*:RowFormula dataCategoryFilters*:CategoryFilter description division filter:Filter folderName
    format!:Format formattingRules*:Highlight groupingsAcross*:Grouping groupingsDown*:Grouping
    historicalSelector:Snapshots isSmartTotalDisabled:flag name! numSubscriptions:int params*:Param reportType!
    reportTypeApiName roleHierarchyFilter rowLimit:int scope showCurrentDate:flag showDetails:flag showGrandTotal:flag
    showSubTotals:flag sortColumn sortOrder:SortOrder territoryHierarchyFilter timeFrameFilter:TimeFrame userFilter`,
  AggregateFilter: 'aggregate! operator! value!',
  Formula: `acrossGroupingContext calculatedFormula! datatype!:FormulaType description developerName!
    downGroupingContext isActive!:flag isCrossBlock:flag masterLabel! reportType scale:int`,
  BlockInfo: 'aggregateReferences*:FormulaReference blockId joinTable!',
  FormulaReference: 'aggregate!',
  Bucket: `bucketType!:BucketType developerName! masterLabel! nullTreatment:NullTreatment otherBucketLabel
    sourceColumnName! useOther:flag values*:BucketValue`,
  BucketValue: 'sourceValues*:BucketSource value!',
  BucketSource: 'from sourceValue to',
  Chart: `backgroundColor1 backgroundColor2 backgroundFadeDir:Fade chartSummaries*:ChartSummary chartType!:ChartType
    enableHoverLabels:flag expandOthers:flag groupingColumn legendPosition:Legend location:ChartPlace
    secondaryGroupingColumn showAxisLabels:flag showPercentage:flag showTotal:flag showValues:flag size:ChartSize
    summaryAxisManualRangeEnd:double summaryAxisManualRangeStart:double summaryAxisRange:Range textColor textSize:int
    title titleColor titleSize:int`,
  ChartSummary: 'aggregate:Summary axisBinding:Axis column!',
  ColorRange: `aggregate:Summary columnName! highBreakpoint:double highColor! lowBreakpoint:double lowColor!
    midColor!`,
  Column: 'aggregateTypes*:Summary field! isExtendedColumn:flag reverseColors:flag showChanges:flag',
  CrossFilter: `criteriaItems*:Criterion operation!:CrossOperation primaryTableColumn! relatedTable!
    relatedTableJoinColumn!`,
  RowFormula: 'calculatedFormula! dataType! description developerName! label! scale!:int',
  CategoryFilter: 'dataCategory! dataCategoryGroup! operator!',
  Filter: 'booleanFilter criteriaItems*:Criterion language',
  Criterion: 'column! columnToColumn:flag isUnlocked:flag operator!:Operator snapshot value',
  Highlight: 'aggregate:Summary columnName! values*:HighlightRange',
  HighlightRange: 'backgroundColor rangeUpperBound:double',
  Grouping: `aggregateType:SortSummary dateGranularity:Granularity field! sortByName sortOrder!:SortOrder
    sortType:SortType`,
  Snapshots: 'snapshot*',
  Param: 'name! value!',
  TimeFrame: 'dateColumn! endDate:date interval!:interval startDate:date',

  Dashboard: `backgroundEndColor! backgroundFadeDirection!:Fade backgroundStartColor! chartTheme:Theme
    colorPalette:Palette dashboardChartTheme:Theme dashboardColorPalette:Palette dashboardFilters*:DashboardFilter
    dashboardGridLayout:Grid dashboardResultRefreshedDate dashboardResultRunningUser dashboardType:DashboardType
    description folderName isGridLayout:flag leftSection:Section middleSection:Section numSubscriptions:int owner
    rightSection:Section runningUser textColor! title! titleColor! titleSize!:int`,
  DashboardFilter: 'dashboardFilterOptions*:FilterOption name!',
  FilterOption: 'operator!:OptionOperator values*',
  Grid: 'dashboardGridComponents*:GridCell numberOfColumns!:int rowHeight!:int',
  GridCell: 'colSpan!:int columnIndex!:int dashboardComponent!:DashboardComponent rowIndex!:int rowSpan!:int',
  Section: 'columnSize!:SectionSize components*:DashboardComponent',
  DashboardComponent: `autoselectColumnsFromReport:flag chartAxisRange:Range chartAxisRangeMax:double
    chartAxisRangeMin:double chartSummary*:ChartSummary componentChartTheme:Theme componentType!:WidgetType
    dashboardComponentContents*:Content dashboardDynamicValues*:DynamicValue dashboardFilterColumns*:FilterColumn
    dashboardTableColumn*:TableColumn decimalPrecision:int displayUnits:Units drillDownUrl drillEnabled:flag
    drillToDetailEnabled:flag enableHover:flag expandOthers:flag flexComponentProperties:FlexTable footer
    gaugeMax:double gaugeMin:double groupingColumn* groupingSortProperties:GroupingSorts header
    indicatorBreakpoint1:double indicatorBreakpoint2:double indicatorHighColor indicatorLowColor indicatorMiddleColor
    legendPosition:Legend maxValuesDisplayed:int metricLabel page pageHeightInPixels:int report scontrol
    scontrolHeightInPixels:int showPercentage:flag showPicturesOnCharts:flag showPicturesOnTables:flag showRange:flag
    showTotal:flag showValues:flag sortBy:RowOrder sortLegendValues:flag title useReportChart:flag`,
  Content: `additionalInfo altText componentParameters fileName fit horizontalAlignment richTextContent tooltip
    verticalAlignment`,
  DynamicValue: 'additionalInfo fieldName! isDynamicUser:flag',
  FilterColumn: 'column!',
  TableColumn: `aggregateType:Summary calculatePercent:flag column! decimalPlaces:int showSubTotal:flag showTotal:flag
    sortBy:RowOrder`,
  FlexTable: `decimalPrecision:int flexTableColumn*:FlexColumn flexTableSortInfo:FlexSort hideChatterPhotos:flag
    useReportTableSetting:flag`,
  FlexColumn: `breakPoint1:double breakPoint2:double breakPointOrder:int highRangeColor:int lowRangeColor:int
    midRangeColor:int reportColumn! showSubTotal:flag showTotal:flag type!:FlexColumnType`,
  FlexSort: 'sortColumn sortOrder',
  GroupingSorts: 'groupingSorts*:GroupingSort',
  GroupingSort: 'groupingLevel! inheritedReportGroupingSort sortColumn sortOrder',

  ReportType: `autogenerated:flag baseObject! category:Category deployed!:flag description join:Join label!
    sections*:TypeSection`,
  Join: 'join:Join outerJoin!:flag relationship!',
  TypeSection: 'columns*:TypeColumn masterLabel!',
  TypeColumn: 'checkedByDefault!:flag displayNameOverride field! table!',

  Folder: 'accessType folderShares*:FolderShare name! publicFolderAccess sharedTo:SharedTo',
  FolderShare: 'accessLevel!:AccessLevel sharedTo! sharedToType!',
  SharedTo: `allCustomerPortalUsers allInternalUsers allPartnerUsers channelProgramGroup* group* groups* portalRole*
    portalRoleAndSubordinates* role* roles* roleAndSubordinates* roleAndSubordinatesInternal* rolesAndSubordinates*`,
};

const COMPARISONS = `equals notEqual lessThan greaterThan lessOrEqual greaterOrEqual contains notContain startsWith
  includes excludes`;
const SUMMARIES = 'Sum Average Maximum Minimum Unique Median Noop';

const ENUMS: Record<string, string> = {
  AccessLevel: 'View EditAllContents Manage',
  Axis: 'x y y2 r',
  BucketType: 'text number picklist',
  Category: `accounts opportunities forecasts cases leads campaigns activities busop products admin territory other
    content usage_entitlement wdc calibration territory2 quotes individual employee data_cloud commerce flow
    semantic_model`,
  ChartPlace: 'CHART_TOP CHART_BOTTOM',
  ChartSize: 'Tiny Small Medium Large Huge',
  ChartType: `None Plugin Pie Donut Funnel (Scatter|Bubble|Line|LineCumulative)(Grouped)?
    (HorizontalBar|VerticalColumn)(Grouped|Stacked|StackedTo100)? VerticalColumn(Grouped|Stacked)?Line`,
  CrossOperation: 'with without',
  DashboardType: 'SpecifiedUser LoggedInUser MyTeamUser',
  Fade: 'TopToBottom LeftToRight Diagonal',
  FlexColumnType: 'aggregate detail grouping',
  Format: 'Tabular Summary Matrix MultiBlock',
  FormulaType: 'number currency percent',
  Granularity: 'None Day Week Month Quarter Year Fiscal(Week|Period|Quarter|Year) MonthInYear DayInMonth',
  Legend: 'Right Bottom OnChart',
  NullTreatment: 'n z',
  Operator: `${COMPARISONS} within`,
  OptionOperator: `${COMPARISONS} between`,
  Palette: `Default gray colorSafe unity justice nightfall sunrise bluegrass tropic heat dusk pond watermelon fire water
    earth accessible branding`,
  Range: 'Auto Manual',
  RowOrder: 'Row(Label|Value)(Ascending|Descending)',
  SectionSize: 'Narrow Medium Wide',
  SortOrder: 'Asc Desc',
  SortSummary: `${SUMMARIES} RowCount`,
  SortType: 'Column Aggregate CustomSummaryFormula',
  Summary: `${SUMMARIES} None`,
  Theme: 'light dark',
  Units: 'Auto Integer Hundreds Thousands Millions Billions Trillions',
  WidgetType: `(Bar|Column|ColumnLine)(Grouped|Stacked|Stacked100)? Line(Grouped)?(Cumulative)? Scatter(Grouped)? Pie
    Donut Funnel Table FlexTable Metric Gauge Image RichText PulseMetric LightningWebComponent VisualforcePage Scontrol`,

  flag: 'true false 1 0',
  int: '[+-]?\\d+',
  double: '[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?',
  date: '\\d{4}-\\d\\d-\\d\\d(Z|[+-]\\d\\d:\\d\\d)?',
  interval: 'INTERVAL_[A-Z0-9]+ [A-Z]+_FISCAL(WEEK|PERIOD) [A-Z_]+_ENTITLEMENT_PERIODS?(_AGO)?',
};

export interface Rule {
  required: boolean;
  repeats: boolean;
  type: string | undefined;
}

function rulesOf(description: string): Map<string, Rule> {
  const entries = description.split(/\s+/).map((word): [string, Rule] => {
    const [, name = '', mark, type] = /^(\w+)([!*])?(?::(\w+))?$/.exec(word) ?? [];
    return [name, { required: mark === '!', repeats: mark === '*', type }];
  });
  return new Map(entries);
}

/** For each type that holds elements, the rule of each. */
export const CONTENTS = new Map(Object.entries(TYPES).map(([type, description]) => [type, rulesOf(description)]));

/** For each type that holds text, what the text must match. */
export const PATTERNS = new Map(
  Object.entries(ENUMS).map(([type, words]) => [type, new RegExp(`^(${words.split(/\s+/).join('|')})$`)]),
);
