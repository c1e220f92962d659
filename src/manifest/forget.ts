// `forget:` in sfplan.yaml: resources that leave the project and stay in the org.
import { isShare, keyOf, kindNameOf, nameOf } from '../core/address.js';
import { type Diagnostic, error, type Finding } from '../core/diagnostics.js';
import { kindNamed } from '../kinds/index.js';
import { diagnose } from './locate.js';
import type { ProjectFile } from './project.js';
import type { Reading } from './resource.js';

export const SHARE_NOT_FORGOTTEN =
  "A share is managed through its folder. Remove the folder's shares key to leave them all alone.";

function problemWith(address: string, declared: Map<string, Reading>): string | undefined {
  if (isShare(address)) return SHARE_NOT_FORGOTTEN;
  if (!kindNamed(kindNameOf(address)) || !/^\w+$/.test(nameOf(address)))
    return `${address} is not an address. One reads like report/Open_Pipeline.`;
  const file = declared.get(keyOf(address))?.origin.file;
  return (
    file && `${address} is still declared in ${file}. Remove its manifest to forget it, or take it out of this list.`
  );
}

/** An entry that names nothing by mistake would let the resource be deleted, so each must be an address. */
export function checkForget({ forget, source }: ProjectFile, readings: Reading[]): Diagnostic[] {
  if (forget.length === 0) return [];
  const declared = new Map(
    readings.flatMap((one) => [one.address ?? '', ...(one.renamedFrom ?? [])].map((name) => [keyOf(name), one])),
  );
  const findings = forget.flatMap((address, i): Finding[] => {
    const problem = problemWith(address, declared);
    return problem ? [error('invalid-value', ['forget', i], problem)] : [];
  });
  return findings.map((finding) => diagnose(source, finding));
}
