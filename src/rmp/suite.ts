/** What STD-B25 Part 3 leaves to the operator and the maker. The test suite is the only one, and dird accepts no other. */
import type { IdKind } from './layouts.js';
import type { Generation } from './state.js';

export interface RmpSuite {
  systemKey: Uint8Array;
  cbcInit: Uint8Array;
  /** `protocol` picks one of four CBC initial values with its top two bits (table 3-2). */
  decipher(key: Uint8Array, protocol: number, data: Uint8Array): Buffer;
  /** The 16-byte code over a body in the clear (4.8.1.8, 4.8.1.9). */
  ecmCheck(workKey: Uint8Array, clear: Uint8Array): Buffer;
  /** The same for all generations of a device (4.8.3.8). */
  emmCheck(originalId: string, clear: Uint8Array): Buffer;
  /** 4.8.3.2 */
  deviceKey(originalId: string, generation?: Generation): Buffer;
  /** The 4-byte code of tables 3-26 and 3-27, over a message's addressing and the rest of the descriptor. */
  messageCheck(addressing: Uint8Array, rest: Uint8Array): Buffer;
  /** Whose original device key enciphers a message (4.9.4.5). */
  messageKeyKind(protocol: number): IdKind | undefined;
  /** Table 4-5 */
  checkParameter(group: number): number;
}
