import { type Actor, now } from '../org/org.js';
import { HANDLERS } from './components.js';
import { entriesOf, fileProperties } from './list.js';
import { fileNameOf, type Member, PUBLIC_FOLDER } from './names.js';
import { type Files, type Listed, listingOf, MANIFEST, manifestXml, memberOf } from './package.js';
import type { Element } from './xml/element.js';
import { writeFile } from './xml/write.js';
import { MAX_FILES, tooManyFiles } from './zip.js';

export interface Retrieved {
  files: Files;
  fileProperties: Element[];
  messages: Element[];
}

/** Members come back at the path that they were asked for by. One that is missing is only a message. */
export function runRetrieve(actor: Actor, listed: Listed[], version: string, root: string): Retrieved {
  const { org, user } = actor;
  const result: Retrieved = { files: {}, fileProperties: [], messages: [] };
  const isFolder = (folder: Member): boolean => HANDLERS[folder.type].find(actor, folder.fullName) !== undefined;
  const note = (problem: string): number => result.messages.push({ fileName: root + MANIFEST, problem });
  const wanted = listed.flatMap((each) =>
    each.name === '*' && each.type === 'ReportType' ? entriesOf(actor, 'ReportType', 'full').map(listingOf) : [each],
  );
  for (const each of wanted) {
    const member = memberOf(each, isFolder);
    const found = member && HANDLERS[member.type].find(actor, member.fullName);
    if (!member) note(`Entity type: '${each.type}' is not available in this api version`);
    else if (found) {
      const fileName = root + fileNameOf(member);
      if (fileName in result.files) continue;
      result.files[fileName] = writeFile(member.type, found.xml());
      const named = { type: member.type, fullName: member.fullName, fileName: fileName.replace(/-meta\.xml$/, '') };
      result.fileProperties.push(fileProperties(org, found.record, named));
    } else if (member.fullName !== PUBLIC_FOLDER)
      note(`Entity of type '${each.type}' named '${each.name}' cannot be found`);
  }
  if (result.fileProperties.length >= MAX_FILES) throw tooManyFiles();
  const fileName = root + MANIFEST;
  const stamps = { id: '', createdAt: now(org), createdBy: user.id, modifiedAt: now(org), modifiedBy: user.id };
  result.files[fileName] = manifestXml(listed, version);
  result.fileProperties.push(fileProperties(org, stamps, { type: 'Package', fullName: fileName, fileName }));
  return result;
}
