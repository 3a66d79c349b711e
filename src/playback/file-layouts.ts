/** How file content points to its licence (STD-B25 Part 2, 3.4.4). Each parser gives undefined for a broken one. */
import { tryRead, Cursor } from '../util/cursor.js';
import { decodeAribText } from '../tables/text/arib-text.js';
import { parseDescriptors } from '../mpegts/descriptors.js';

/** Table 3-7. A PMT gives these tags other meanings. */
export const ModuleTag = { encrypt: 0xcb, acg: 0xcc } as const;
/** Table 3-10. The standard gives the last two no type. */
export const MediaType = {
  aci: 'application/X-arib-ACI',
  acgList: 'application/X-arib-storedAcgList',
  licenceLink: 'application/X-dird-LLI',
  content: 'application/octet-stream',
} as const;
export const HEADER_LIMIT = 2 + 0xffff;

export interface AciReference {
  caSystemId: number;
  aciUri: string;
}

export interface ContentHeader {
  /** With the length field. */
  size: number;
  encryptId: number;
  contentId: number;
  references: AciReference[];
}

export interface Acg extends AciReference {
  contentId: number;
  feeName: string;
  contentUri: string;
}

function aciReference(cursor: Cursor): AciReference {
  return { caSystemId: cursor.uint16(), aciUri: cursor.counted().toString() };
}

/** Table 3-3, from the start of a file. */
export function parseContentHeader(bytes: Buffer): ContentHeader | undefined {
  return tryRead(bytes, (file) => {
    const length = file.uint16();
    const cursor = new Cursor(file.take(length));
    const encryptId = cursor.uint8();
    const contentId = cursor.uint32();
    const references = new Cursor(cursor.take(cursor.uint16())).each(aciReference);
    cursor.counted();
    return { size: 2 + length, encryptId, contentId, references };
  });
}

/** Table 3-4 */
function readAcg(cursor: Cursor): Acg {
  const acg = {
    contentId: cursor.uint32(),
    ...aciReference(cursor),
    feeName: decodeAribText(cursor.counted()),
    contentUri: cursor.counted().toString(),
  };
  cursor.counted();
  return acg;
}

/** Tables 3-4 and 3-6. `encryptId` is absent for a file in the clear. */
export function parseModuleInfo(bytes: Buffer): { encryptId: number | undefined; groups: Acg[] } {
  const descriptors = parseDescriptors(bytes);
  return {
    encryptId: descriptors.find(({ tag }) => tag === ModuleTag.encrypt)?.data.at(0),
    groups: descriptors.flatMap(({ tag, data }) =>
      tag === ModuleTag.acg ? (tryRead(data, readAcg) ?? []) : [],
    ),
  };
}

/** Table 3-9 */
export function parseAcgList(bytes: Buffer): Acg[] | undefined {
  return tryRead(bytes, (cursor) => parseModuleInfo(cursor.take(cursor.uint16())).groups);
}
