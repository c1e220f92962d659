// `uses --offline`: the answer that the manifests give, with no sign-in.
import { addressOf, keyOf, kindNameOf } from '../../../core/address.js';
import { throwOnErrors, warning } from '../../../core/diagnostics.js';
import { asText } from '../../../core/json.js';
import { loadManifests } from '../../../manifest/load.js';
import { diagnose } from '../../../manifest/locate.js';
import { nameInOrg } from '../../../manifest/people-names.js';
import type { Environment, ProjectFile } from '../../../manifest/project.js';
import { didYouMean } from '../../../text/suggest.js';
import { distinct } from './answer.js';
import { fieldSourceOf } from './fields.js';
import { type Definition, type Hit, usesOfUser } from './search.js';
import { ask, asUses, type Question, type Source, type UsesAnswer } from './uses.js';

const ONLY_DECLARED =
  'Only the manifests were searched: not what else the org holds, nor what they leave to it, such as default columns.';
const ONLY_USERNAMES =
  'Offline, a user is found by username alone: not by display name in a filter, through a group or role, or as the deployer who owns a subscription.';

const reportAddress = (typed: string): string => addressOf('report', typed.replace(/^report\//i, ''));

/** A widget may show a report that no manifest declares, so a name that nothing uses is only perhaps mistyped. */
function undeclaredNote({ about, name }: Question, definitions: Definition[]): string[] {
  const [address, declared] = [reportAddress(name), definitions.map((one) => one.address)];
  const isUndeclared = about === 'report' && !declared.map(keyOf).includes(keyOf(address));
  return isUndeclared ? [`No manifest declares ${address}.${didYouMean(address, declared)}`] : [];
}

function sourceOver(project: ProjectFile, definitions: Definition[], environment: Environment): Source {
  const ofKind = async (kind: string): Promise<Definition[]> =>
    definitions.filter(({ address }) => kindNameOf(address) === kind);
  return {
    reports: () => ofKind('report'),
    types: () => ofKind('report-type'),
    fields: () => fieldSourceOf(project),
    dashboards: () => ofKind('dashboard'),
    subscriptions: () => ofKind('notification'),
    findReport(name) {
      const address = reportAddress(name);
      return definitions.find((one) => keyOf(one.address) === keyOf(address)) ?? { address };
    },
    async usesOfUser(typed) {
      const username = nameInOrg(environment, 'user', typed);
      return usesOfUser(definitions, { username, names: [username, typed] });
    },
  };
}

/** Overrides and variables can differ between environments, so each of these is searched. */
export async function usesInManifests(
  project: ProjectFile,
  environments: Environment[],
  question: Question,
): Promise<UsesAnswer> {
  const answers: Omit<UsesAnswer, 'unseen'>[] = [];
  const searched: Definition[][] = [];
  for (const environment of environments) {
    const { resources, origins, diagnostics } = await loadManifests(project, environment, { ignoresRules: true });
    throwOnErrors(diagnostics);
    const definitions = resources.map(({ address, owner, spec }) => ({
      address,
      label: asText(spec.label) ?? '',
      project: project.name,
      owner,
      spec,
    }));
    const { hits, notes } = await ask(sourceOver(project, definitions, environment), question);
    function locate({ in: { address }, path }: Hit): { file?: string; line?: number } {
      const { file, line } = diagnose(origins.get(keyOf(address)), warning('use', path, ''), address);
      return { file, line };
    }
    answers.push({ uses: asUses(hits, locate), notes });
    searched.push(definitions);
  }
  const uses = distinct(answers.flatMap((answer) => answer.uses));
  return {
    uses,
    notes: distinct([
      ...answers.filter((answer) => answer.uses.length > 0 || uses.length === 0).flatMap(({ notes }) => notes),
      ...(uses.length === 0 ? undeclaredNote(question, searched.flat()) : []),
    ]),
    unseen: [ONLY_DECLARED, ...(question.about === 'user' ? [ONLY_USERNAMES] : [])].map((message) => ({ message })),
  };
}
