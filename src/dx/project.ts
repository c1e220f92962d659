// A Salesforce DX project: what its sfdx-project.json and .forceignore say.

import { existsSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import ignore from 'ignore';
import { fileProblem, messageOf } from '../core/diagnostics.js';
import { asObjects, asText, isObject, type Json, type JsonObject } from '../core/json.js';
import { readText, resolvePath, shownPath } from '../manifest/files.js';
import { nearestWith } from '../manifest/find-files.js';

export const DX_PROJECT_FILE = 'sfdx-project.json';
export const FORCEIGNORE = '.forceignore';

export type DxProject = {
  /** The directory of sfdx-project.json. Every path here is absolute. */
  dir: string;
  /** The default one first. */
  packageDirectories: string[];
  /** The prefix of the project's own components, without its underscores. */
  namespace?: string;
  /** Text that the Salesforce CLI replaces as it deploys, as sfdx-project.json has it. */
  replacements: JsonObject[];
  /** Whether .forceignore keeps a path out of a deploy. */
  isIgnored(path: string, isDirectory?: boolean): boolean;
};

export function isWithin(dir: string, path: string): boolean {
  const way = relative(dir, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function settingsIn(path: string, file: string): JsonObject {
  const { text } = readText(path, file);
  let settings: Json;
  try {
    settings = JSON.parse(text);
  } catch (thrown) {
    const position = Number(/at position (\d+)/.exec(messageOf(thrown))?.[1] ?? 0);
    const line = text.slice(0, position).split('\n').length;
    throw fileProblem('invalid-dx-project', file, `This is not JSON: ${messageOf(thrown)}.`, line);
  }
  return isObject(settings) ? settings : {};
}

/** Reads the project in this very directory. Messages name its files as seen from `shownFrom`. */
export function readDxProject(dir: string, shownFrom = dir): DxProject {
  const [path, ignorePath] = [join(dir, DX_PROJECT_FILE), join(dir, FORCEIGNORE)];
  const file = shownPath(shownFrom, path);
  const settings = settingsIn(path, file);
  const packages = asObjects(settings.packageDirectories);
  if (packages.length === 0 || !packages.every(({ path }) => asText(path))) {
    const message = 'packageDirectories must list the directories of source, as in [{ "path": "force-app" }].';
    throw fileProblem('invalid-dx-project', file, message);
  }
  const rules = ignore().add(existsSync(ignorePath) ? readText(ignorePath, shownPath(shownFrom, ignorePath)).text : '');
  return {
    dir,
    packageDirectories: packages
      .toSorted((a, b) => Number(b.default === true) - Number(a.default === true))
      .map(({ path }) => resolvePath(dir, String(path))),
    namespace: asText(settings.namespace) || undefined,
    replacements: asObjects(settings.replacements),
    isIgnored(absolute, isDirectory = false) {
      const inside = shownPath(dir, absolute);
      return ignore.isPathValid(inside) && rules.ignores(isDirectory ? `${inside}/` : inside);
    },
  };
}

/** The nearest project at or above a directory, which need not exist. */
export function findDxProject(start: string, shownFrom = start): DxProject | undefined {
  const root = nearestWith(DX_PROJECT_FILE, start);
  return root === undefined ? undefined : readDxProject(root, shownFrom);
}

/** Whether a deploy of the project would take this file: it is in a package directory, and is not ignored. */
export const isSource = (project: DxProject, path: string): boolean =>
  project.packageDirectories.some((dir) => isWithin(dir, path)) && !project.isIgnored(path);

/** Whether a directory is in a package directory, or holds one. */
export const meetsPackages = ({ packageDirectories }: DxProject, dir: string): boolean =>
  packageDirectories.some((one) => isWithin(one, dir) || isWithin(dir, one));
