/** The 128-bit ciphers by their number in descriptors 0xF5 and 0x8005. */
export const AES_CAMELLIA_CIPHERS = [undefined, 'aes', 'camellia'] as const;
export type AesCamelliaCipher = NonNullable<(typeof AES_CAMELLIA_CIPHERS)[number]>;

/** A 128-bit key as the card gives it. */
export interface KeyMaterial {
  key: Uint8Array;
  iv: Uint8Array;
}

/** The container decides the mode: CBC with an OFB tail on TS, and CTR on TLV. */
export interface AesCamelliaKey extends KeyMaterial {
  cipher: AesCamelliaCipher;
  container: 'ts' | 'tlv';
}
