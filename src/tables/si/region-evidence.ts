/** Tells ISDB-Tb from Japan's ISDB by the tables themselves, none of which says it outright. */
import { typeOf } from '../descriptor-table.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import type { RegionName } from '../region.js';

/** The languages of titles, and the countries of ratings and time zones. */
const CODES: Partial<Record<string, RegionName>> = {
  jpn: 'japan',
  ...Object.fromEntries(
    'por spa bra arg bol chl cri ecu gtm hnd nic per pry slv ury ven'
      .split(' ')
      .map((code) => [code, 'brazil']),
  ),
};
const STARTS_WITH_CODE = ['shortEvent', 'parentalRating', 'localTimeOffset', 'networkIdentification'];

/** Japan's satellites are at the low end, and its terrestrial and cable networks from 0x7880 on. */
const isJapanese = (networkId: number): boolean => networkId < 0x10 || networkId >= 0x7880;
/** STD-B24 starts in kanji, and needs a shift code to reach letters. */
const LATIN_NAME = /^[A-Za-z\d\xc0-\xff .&+'-]+$/;

export class RegionEvidence {
  /** The count of Japanese codes, less the count of Latin American ones. */
  private codes = 0;
  private hasLatinNames = false;
  private hasOtherNames = false;

  get region(): RegionName {
    if (this.codes !== 0) return this.codes > 0 ? 'japan' : 'brazil';
    return this.hasLatinNames && !this.hasOtherNames ? 'brazil' : 'japan';
  }

  /** Whether more tables could hardly change the result. */
  get isSettled(): boolean {
    return Math.abs(this.codes) >= 16;
  }

  feed(descriptors: readonly Descriptor[], networkId: number): void {
    for (const descriptor of descriptors) {
      // MMT/TLV is Japan's, and may name its services in plain letters.
      if (descriptor.isTlv || descriptor.tag > 0xff) continue;
      const type = typeOf(descriptor);
      const { data } = descriptor;
      if (type === 'service' && data.length > 2) this.feedName(data.subarray(3 + data[1]), networkId);
      else if (type === 'networkName') this.feedName(data, networkId);
      else if (STARTS_WITH_CODE.includes(type ?? '')) {
        const region = CODES[data.toString('latin1', 0, 3).toLowerCase()];
        if (region) this.codes += region === 'japan' ? 1 : -1;
      }
    }
  }

  private feedName(name: Buffer, networkId: number): void {
    if (!isJapanese(networkId) && LATIN_NAME.test(name.toString('latin1'))) this.hasLatinNames = true;
    else if (isJapanese(networkId) || name.some((byte) => byte < 0x20)) this.hasOtherNames = true;
  }
}
