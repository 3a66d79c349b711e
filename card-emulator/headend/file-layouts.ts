/** The sending side of STD-B25 Part 2, 3.4.4. */
import { hexNumber, uint16Bytes } from '../../src/util/bytes.js';
import { markup } from '../../src/util/markup.js';
import { unsigned } from '../../src/card/fields.js';
import { ModuleTag } from '../../src/playback/file-layouts.js';
import type { LicenceLink } from '../../src/playback/licence-link.js';
import { ARIB_CA_SYSTEM } from '../../src/tables/psi/ca-descriptors.js';
import { buildDescriptors } from '../../src/mpegts/descriptors.js';
import { sized } from './sized.js';

const NO_PRIVATE_DATA = Buffer.of(0);

function counted(content: Buffer | string): Buffer {
  return Buffer.concat([Buffer.of(Buffer.byteLength(content)), Buffer.from(content)]);
}

/** Table 3-3 */
export function contentHeader(encryptId: number, contentId: number, aciUri: string): Buffer {
  return sized(
    Buffer.of(encryptId),
    unsigned(4).write(contentId),
    sized(uint16Bytes(ARIB_CA_SYSTEM), counted(aciUri)),
    NO_PRIVATE_DATA,
  );
}

/** Table 3-4. The file to show first is left out where the descriptor has no room for its name. */
export function acgDescriptor(
  contentId: number,
  aciUri: string,
  feeName: Buffer,
  contentUri: string,
): Buffer {
  const head = Buffer.concat([
    unsigned(4).write(contentId),
    uint16Bytes(ARIB_CA_SYSTEM),
    counted(aciUri),
    counted(feeName),
  ]);
  const fits = head.length + Buffer.byteLength(contentUri) + 2 <= 0xff;
  return buildDescriptors([
    { tag: ModuleTag.acg, data: Buffer.concat([head, counted(fits ? contentUri : ''), NO_PRIVATE_DATA]) },
  ]);
}

/** Table 3-6 */
export function encryptDescriptor(encryptId: number): Buffer {
  return Buffer.of(ModuleTag.encrypt, 1, encryptId);
}

/** Table 3-9 */
export function acgList(descriptors: Buffer[]): Buffer {
  return sized(...descriptors);
}

/** Table 3-5 */
export function licenceLinkXml({
  crid,
  caSystemId,
  aciUri,
  keyId,
  encryptId,
  resources,
}: LicenceLink): string {
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<LLI>
  <content_crid>${crid}</content_crid>
  <CA_system>0x${hexNumber(caSystemId, 4)}</CA_system>
  <aci_uri>${aciUri}</aci_uri>
  <key_id>${keyId}</key_id>
  <encryption>0x${hexNumber(encryptId, 2)}</encryption>
${resources.map((name) => markup`  <resource_url>${name}</resource_url>\n`)}</LLI>
`.text;
}
