/** Finds the licence of each stored file: by its header and ACG descriptor, by a licence link, or by its CRID. */
import { join } from 'node:path';
import { DirdError } from '../util/errors.js';
import { decodeText } from '../config/text-file.js';
import { ARIB_CA_SYSTEM } from '../tables/psi/ca-descriptors.js';
import { message } from '../messages/message.js';
import { readPart } from './file-cipher.js';
import {
  HEADER_LIMIT,
  MediaType,
  parseAcgList,
  parseContentHeader,
  parseModuleInfo,
  type Acg,
} from './file-layouts.js';
import { LINK_LIMIT, parseLicenceLink, type LicenceLink } from './licence-link.js';
import type { StoredFile, StoredFiles } from './manifest.js';

export interface Protection {
  encryptId: number;
  headerSize: number;
  /** The ACI's file, and the content key that it must hold; or the CRID that a licence must name. */
  unit: { aciName: string; contentKeyId: number } | { crid: string };
  feeName: string;
}

export interface Resource extends StoredFile {
  /** Absent for a file in the clear. */
  protection?: Protection;
}

export async function catalogueOf(folder: string, { files }: StoredFiles): Promise<Resource[]> {
  const groups: Acg[] = [];
  const links: LicenceLink[] = [];
  for (const { name, mediaType } of files) {
    const path = join(folder, name);
    if (mediaType === MediaType.acgList)
      groups.push(...(parseAcgList(await readPart(path, 0, HEADER_LIMIT)) ?? []));
    if (mediaType !== MediaType.licenceLink) continue;
    const bytes = await readPart(path, 0, LINK_LIMIT + 1);
    const link = bytes.length > LINK_LIMIT ? undefined : parseLicenceLink(decodeText(bytes, path));
    if (!link) throw new DirdError(message('badLicenceLink', { path }));
    links.push(link);
  }

  /** A URI may name nothing but an ACI of this folder. */
  const aciNamed = (path: string, uri: string | undefined): string => {
    if (files.some(({ name, mediaType }) => name === uri && mediaType === MediaType.aci)) return uri ?? '';
    throw new DirdError(message('aciNotStored', { path }));
  };

  async function protectionOf({ name, moduleInfo, crid }: StoredFile): Promise<Protection | undefined> {
    const path = join(folder, name);
    const link = links.find(
      ({ resources, caSystemId }) => caSystemId === ARIB_CA_SYSTEM && resources.includes(name),
    );
    if (link) {
      const unit = { aciName: aciNamed(path, link.aciUri), contentKeyId: link.keyId };
      return { encryptId: link.encryptId, headerSize: 0, unit, feeName: link.crid };
    }
    const info = parseModuleInfo(Buffer.from(moduleInfo, 'hex'));
    if (info.encryptId === undefined) return undefined;
    if (crid !== undefined)
      return { encryptId: info.encryptId, headerSize: 0, unit: { crid }, feeName: crid };
    const header = parseContentHeader(await readPart(path, 0, HEADER_LIMIT));
    if (!header) throw new DirdError(message('contentHeaderMissing', { path }));
    const ownGroups = [...info.groups, ...groups].filter(({ contentId }) => contentId === header.contentId);
    const reference = [...header.references, ...ownGroups].find(
      ({ caSystemId }) => caSystemId === ARIB_CA_SYSTEM,
    );
    const unit = { aciName: aciNamed(path, reference?.aciUri), contentKeyId: header.contentId };
    return {
      encryptId: header.encryptId,
      headerSize: header.size,
      unit,
      feeName: ownGroups.at(0)?.feeName ?? '',
    };
  }

  const resources: Resource[] = [];
  for (const file of files.filter(({ mediaType }) => mediaType === MediaType.content))
    resources.push({ ...file, protection: await protectionOf(file) });
  return resources;
}
