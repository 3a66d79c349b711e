import { addressSizeOf, sourceAddressAt } from '../../mmt/ip/packet.js';
import type { Section } from '../../mpegts/section.js';
import { MmtTableId } from '../../mmt/constants.js';
import { parseAmt } from '../../mmt/messages.js';

interface Prefix {
  address: Buffer;
  bits: number;
}

/** Takes `parseAmt`'s form, which spells out every group. */
function prefixOf(text: string): Prefix {
  const [address, bits] = text.split('/');
  const bytes = address.includes(':')
    ? Buffer.from(
        address.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, '0')),
        'hex',
      )
    : Buffer.from(address.split('.').map(Number));
  // An address of zeros stands for any.
  return { address: bytes, bits: bytes.some(Boolean) ? Math.min(Number(bits), 8 * bytes.length) : 0 };
}

function matches({ address, bits }: Prefix, bytes: Buffer, at: number): boolean {
  for (let index = 0; 8 * index < bits; index++)
    if ((address[index] ^ bytes[at + index]) >> Math.max(0, 8 * index + 8 - bits)) return false;
  return true;
}

/** Tells the IP packets of some services from the rest, by the AMT (notice 233, table 19). */
export class AddressMap {
  /** All that an AMT has listed. */
  readonly serviceIds = new Set<number>();
  /** For each section of the AMT, the entries of the wanted services. */
  private readonly sections: ({ source: Prefix; destination: Prefix }[] | undefined)[] = [];
  private wanted: { source: Prefix; destination: Prefix }[] = [];
  isComplete = false;

  constructor(private readonly services: readonly number[]) {}

  /** Takes any section of TLV signalling. */
  accept({ tableId, tableIdExtension, current, sectionNumber, lastSectionNumber, body }: Section): void {
    const entries = tableId === MmtTableId.amt && tableIdExtension === 0 && current && parseAmt(body);
    if (!entries) return;
    for (const { serviceId } of entries) this.serviceIds.add(serviceId);
    this.sections[sectionNumber] = entries
      .filter(({ serviceId }) => this.services.includes(serviceId))
      .map(({ source, destination }) => ({ source: prefixOf(source), destination: prefixOf(destination) }));
    this.sections.length = lastSectionNumber + 1;
    this.isComplete ||= !this.sections.includes(undefined);
    this.wanted = this.sections.flatMap((section) => section ?? []);
  }

  /** `at` is the start of a whole IP packet. */
  includes(bytes: Buffer, at: number): boolean {
    const size = addressSizeOf(bytes, at);
    const from = sourceAddressAt(bytes, at);
    for (const { source, destination } of this.wanted)
      if (
        source.address.length === size &&
        matches(source, bytes, from) &&
        matches(destination, bytes, from + size)
      )
        return true;
    return false;
  }
}
