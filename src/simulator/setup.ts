import { zoneOffsetMs } from './calendar.js';
import { extension } from './extension/format.js';
import { extendPeople } from './extension/people.js';
import { extendTypes } from './extension/report-types.js';
import { type Queue, queueShape } from './metadata/job.js';
import { DEFAULT_LIMITS } from './org/allowances.js';
import type { Setup } from './org/org.js';
import { DEFAULT_USER, samplePeople } from './sample/people.js';
import { SAMPLE_TYPES } from './sample/report-types.js';
import { flag, integer, matching, optional, or, read, type Shape, ShapeError, text } from './shape.js';
import { resolveSwitches, type Switches } from './switches.js';

export interface SimulatorOptions {
  /** On 127.0.0.1. Any free port by default. */
  port?: number;
  /** The org's id derives from it, and record ids differ between names. */
  name?: string;
  /** Loaded if present, and saved shortly after each change and on close. */
  stateFile?: string;
  /** A project's parsed extension file: see schemas/simulator.schema.json. */
  extend?: unknown;
  /** Appended to the built-in usernames. */
  usernameSuffix?: string;
  /** These win over the extension's. */
  switches?: Partial<Switches>;
  /** Added to each HTTP request. */
  latencyMs?: number;
  /** Rows in a page of SOQL results. */
  pageSize?: number;
  /** The org is a sandbox unless this is set. */
  production?: boolean;
  /** Every user's zone. America/Los_Angeles by default. */
  timeZone?: string;
  /** Keeps the request log. */
  record?: boolean;
  /** A deploy may name any report type, object, column, user, group or role, which the org then has. */
  openSchema?: boolean;
  /** False takes ModifyMetadata and ModifyAllData from ci@example.com, so that the Metadata API refuses that user. */
  metadataPermission?: boolean;
  /** False makes a deploy refuse a filter's `language`. */
  translationWorkbench?: boolean;
  /** Access tokens are shaped like JWTs, which SOAP takes only from 68.0. */
  jwtTokens?: boolean;
  /** How long deploys and retrieves take. Each is done by its first poll unless this says otherwise. */
  queue?: Queue;
}

const timeZone = matching<string>('a time zone such as Europe/Paris', (value) => {
  try {
    return Number.isFinite(zoneOffsetMs(String(value), 0));
  } catch {
    return false;
  }
});

function explained<T>(subject: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof ShapeError ? new Error(`The simulator's ${subject} invalid: ${error.message}.`) : error;
  }
}

/** Checks the options and lays the project's extension over the sample org. */
export function buildSetup(options: SimulatorOptions): Setup {
  const option = <T>(key: keyof SimulatorOptions, shape: Shape<T>): T =>
    explained('options are', () => read(shape, options[key], 'refused', key));
  option('port', optional(integer(0, 65_535)));
  option('latencyMs', optional(integer(0)));
  option('stateFile', optional(text));
  const basics = {
    name: option('name', or(text, 'local')),
    pageSize: option('pageSize', or(integer(1, 2000), 2000)),
    production: option('production', or(flag, false)),
    timeZone: option('timeZone', or(timeZone, 'America/Los_Angeles')),
    translationWorkbench: option('translationWorkbench', or(flag, true)),
    jwtTokens: option('jwtTokens', or(flag, false)),
    queue: option('queue', or<Queue>(queueShape, {})),
  };
  const openSchema = option('openSchema', optional(flag));
  const sample = samplePeople(option('usernameSuffix', or(text, '')));
  const deployer = sample.users.find(({ key }) => key === DEFAULT_USER);
  if (deployer && !option('metadataPermission', or(flag, true)))
    deployer.permissions = { ModifyMetadata: false, ModifyAllData: false };
  return explained('extension is', () => {
    const added = read(extension, options.extend ?? {});
    const people = extendPeople(sample, added);
    return {
      ...basics,
      namespace: added.namespace ?? null,
      openSchema: openSchema ?? added.openSchema,
      people,
      reportTypes: extendTypes(SAMPLE_TYPES, added.reportTypes, people),
      limits: { ...DEFAULT_LIMITS, ...added.limits },
      switches: resolveSwitches(added.switches, options.switches ?? {}),
    };
  });
}
