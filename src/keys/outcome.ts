/** Turns the answer to an ECM into the key that the descrambler takes, for the cipher that the stream names. */
import { Multi2 } from '../descrambler/multi2.js';
import { AES_CAMELLIA_CIPHERS, type AesCamelliaKey } from '../descrambler/aes-camellia-key.js';
import type { EcmAnswer } from './key-source.js';
import { Reasons, type Reason } from './reasons.js';

export type KeyOutcome =
  { key: Multi2 | AesCamelliaKey; reason?: undefined } | { key?: undefined; reason: Reason; fatal?: Error };

/** How a run's packets are scrambled. `mode` is a descriptor's cipher number, or null where none has named one. */
export interface Scheme {
  container: AesCamelliaKey['container'];
  mode: number | null | undefined;
}

/** Undefined while a 128-bit key waits to be told its cipher. */
export function chooseKey(
  answer: EcmAnswer,
  odd: boolean,
  { container, mode }: Scheme,
): KeyOutcome | undefined {
  const isTlv = container === 'tlv';
  if (!answer.keys)
    return isTlv && answer.reason.name === 'unknownProtocol' ? { reason: Reasons.operatorSecret } : answer;
  const key = odd ? answer.keys.odd : answer.keys.even;
  if (key instanceof Multi2)
    return isTlv ? { reason: Reasons.operatorSecret } : mode ? { reason: Reasons.otherCipher } : { key };
  if (mode === undefined) return undefined;
  const cipher = mode === null && isTlv ? 'aes' : AES_CAMELLIA_CIPHERS.at(mode ?? 0);
  return cipher ? { key: { ...key, cipher, container } } : { reason: Reasons.otherCipher };
}
