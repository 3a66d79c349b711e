/** Licence link information (STD-B25 Part 2, table 3-5). The standard names its items and leaves the XML open. */
import { XMLParser } from 'fast-xml-parser';
import { z } from 'zod';

export const LINK_LIMIT = 1 << 20;

export interface LicenceLink {
  crid: string;
  caSystemId: number;
  aciUri: string;
  keyId: number;
  encryptId: number;
  resources: string[];
}

const number = z
  .string()
  .regex(/^(0x[\da-f]{1,8}|\d{1,10})$/i)
  .transform(Number);
const link = z.object({
  lli: z.object({
    content_crid: z.string(),
    ca_system: number,
    aci_uri: z.string(),
    key_id: number,
    encryption: number,
    resource_url: z.array(z.string()),
  }),
});

const NAMED_CHARACTERS: Partial<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};

/** The parser leaves numeric references alone. */
function unescaped(text: string): string {
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (whole, digits?: string, name?: string) =>
    digits === undefined
      ? (NAMED_CHARACTERS[name ?? ''] ?? whole)
      : String.fromCodePoint(Number(`0${digits}`)),
  );
}

const parser = new XMLParser({
  parseTagValue: false,
  removeNSPrefix: true,
  processEntities: false,
  tagValueProcessor: (_name, text) => unescaped(text),
  maxNestedTags: 32,
  // The table spells it "encription", and the text beside it "encryption".
  transformTagName: (name) => name.toLowerCase().replace('encription', 'encryption'),
  isArray: (name) => name === 'resource_url',
});

/** Undefined for a broken one. A DOCTYPE counts as such, since its entities could grow without end. */
export function parseLicenceLink(text: string): LicenceLink | undefined {
  let tree: unknown;
  try {
    tree = /<!DOCTYPE/i.test(text) ? undefined : parser.parse(text);
  } catch {
    return undefined;
  }
  const items = link.safeParse(tree).data?.lli;
  return (
    items && {
      crid: items.content_crid,
      caSystemId: items.ca_system,
      aciUri: items.aci_uri,
      keyId: items.key_id,
      encryptId: items.encryption,
      resources: items.resource_url,
    }
  );
}
