// The merge base: what a source held when the files last agreed with it. It is committed, so there is one file for
// each source and resource, and branches that import different resources never meet in git.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { keyOf } from '../core/address.js';
import { fileProblem, newerFormat } from '../core/diagnostics.js';
import { asObject, equal, type Json, keysOf, parseJson, sortKeys } from '../core/json.js';
import type { Spec } from '../core/plan.js';
import { kindOf } from '../kinds/index.js';
import { readText } from './files.js';
import { isSpecOf } from './spec-form.js';

export const BASES_FOLDER = 'sfplan.base';
// Version 1 is the same without `stamp` and `seen`.
const BASE_VERSION = 2;

export type Base = {
  address: string;
  /** The org that was read. A refreshed sandbox is another org. */
  orgId?: string;
  id?: string;
  /** The DX file that was read, from the project's folder. */
  file?: string;
  /** Its API name when it was first read, if that is not the name in its address. */
  apiName?: string;
  /** The user who read it, for a kind that only its owner can see. */
  owner?: string;
  /** Marks the apply that this base replaces. With no mark, or another than the ledger's, the ledger is newer. */
  after?: string;
  /** The org's timestamp and a hash, which together show that the org still holds `spec`. */
  stamp?: string;
  /** Addresses of the shares that it had and of the deleted resources that it used: what `--prune` may remove. */
  dropped?: string[];
  /** Ids of applies from other branches, and of rollbacks, whose work this base took in. */
  seen?: string[];
  /** With references by name. Absent when a rollback deleted the resource. */
  spec?: Spec;
  /** Never stored: `spec` as the file has it, where an earlier release misread the source. */
  misread?: Spec;
};

const TEXT_KEYS = ['address', 'orgId', 'id', 'file', 'apiName', 'owner', 'after', 'stamp'] as const;
const LIST_KEYS = ['dropped', 'seen'] as const;

const hashAsOrdered = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

export const shortHash = (value: unknown): string => hashAsOrdered(sortKeys(value));

/** In the file, a stamp ends with a hash of its spec, and so is void once a person or a merge in git has changed that. */
const sealOf = (spec: Json): string => ` ${hashAsOrdered(spec)}`;

/** Whether two stamps are of one save. */
export const isSameSave = (first = '', second = ''): boolean => first.split(' ')[0] === second.split(' ')[0];

/** A name that means the same on every file system. */
function fileName(name: string): string {
  const isPlain =
    /^[a-z0-9_][a-z0-9_.-]{0,99}(?<!\.)$/.test(name) && !/^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/.test(name);
  return isPlain
    ? name
    : `${name
        .toLowerCase()
        .replace(/[^a-z0-9]+/g, '-')
        .slice(0, 60)}-${shortHash(name).slice(0, 8)}`;
}

const folderOf = (source: string): string => `${BASES_FOLDER}/${fileName(source)}`;

/** JSON, so that it is never read as a manifest. */
export const basePath = (source: string, address: string): string =>
  `${folderOf(source)}/${fileName(keyOf(address).replace('/', '.'))}.json`;

/** One line for each of the spec's keys: short, and still readable in a diff. */
export function baseText(unsealed: Base): string {
  const line = (key: string, value: unknown): string => `${JSON.stringify(key)}: ${JSON.stringify(value)}`;
  const spec = unsealed.spec && sortKeys(unsealed.spec);
  const base = { ...unsealed, stamp: spec && unsealed.stamp && unsealed.stamp + sealOf(spec) };
  const lines = [
    line('formatVersion', BASE_VERSION),
    ...[...TEXT_KEYS, ...LIST_KEYS].flatMap((key) => (base[key]?.length ? [line(key, base[key])] : [])),
    ...(spec
      ? [
          `"spec": {\n    ${keysOf(spec)
            .map((key) => line(key, spec[key]))
            .join(',\n    ')}\n  }`,
        ]
      : []),
  ];
  return `{\n  ${lines.join(',\n  ')}\n}\n`;
}

function damagedBase(file: string): Error {
  const message =
    'This merge base is damaged. After a conflict in git, keep either side whole. ' +
    'Or delete the file: the next import then shows each difference as a conflict.';
  return fileProblem('base-damaged', file, message);
}

/** Undefined unless the text is a whole base, of this version or an earlier one. */
export function baseIn(text: string): Base | undefined {
  const { formatVersion, ...base } = asObject(parseJson(text));
  const isTexts = (list: unknown = []): boolean =>
    Array.isArray(list) && list.every((item) => typeof item === 'string');
  const seal = base.stamp && base.spec ? sealOf(base.spec) : undefined;
  const stamp = seal && String(base.stamp).endsWith(seal) ? String(base.stamp).slice(0, -seal.length) : undefined;
  const isWhole =
    (formatVersion === 1 || formatVersion === BASE_VERSION) &&
    TEXT_KEYS.every((key) => base[key] === undefined || typeof base[key] === 'string') &&
    LIST_KEYS.every((key) => isTexts(base[key])) &&
    // Checking the form is slow, and a sealed spec is as sfplan wrote it.
    (base.spec === undefined || stamp !== undefined || isSpecOf(String(base.address), base.spec));
  if (!isWhole) return undefined;
  return formatVersion === 1 ? upgraded(base as Base) : { ...(base as Base), stamp };
}

function upgraded(base: Base): Base {
  const spec = base.spec && kindOf(base.address).upgraded?.(base.spec, base.file !== undefined);
  return !spec || equal(spec, base.spec) ? base : { ...base, spec, misread: base.spec };
}

function readBase(dir: string, source: string, file: string): Base {
  const { text } = readText(join(dir, file), file);
  const base = baseIn(text);
  if (base && basePath(source, String(base.address)) === file) return base;
  const { formatVersion } = asObject(parseJson(text));
  throw Number(formatVersion) > BASE_VERSION ? newerFormat(file, formatVersion, BASE_VERSION) : damagedBase(file);
}

const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);

/** The sources that these files have bases of, each by the name of its folder. */
export const sourcesWithBases = (dir: string): string[] => namesIn(join(dir, BASES_FOLDER));

const pathsOfBases = (dir: string, source: string): string[] =>
  namesIn(join(dir, folderOf(source)))
    .filter((name) => /^[^.].*\.json$/.test(name))
    .map((name) => `${folderOf(source)}/${name}`);

/** A source's bases, by address key. */
export function readBases(dir: string, source: string): Map<string, Base> {
  const bases = pathsOfBases(dir, source).map((file) => readBase(dir, source, file));
  return new Map(bases.map((base) => [keyOf(base.address), base]));
}

/** Only each base's `file`, by address key. A plan needs no more, so a damaged base does not stop it. */
export function filesOfBases(dir: string, source: string): Map<string, string> {
  const bases = pathsOfBases(dir, source).map((path) => asObject(parseJson(readText(join(dir, path), path).text)));
  return new Map(
    bases.flatMap(({ address, file }) => (typeof file === 'string' ? [[keyOf(String(address)), file]] : [])),
  );
}
