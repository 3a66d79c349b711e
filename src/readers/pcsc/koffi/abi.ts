/** How each platform lays PC/SC out in C: from winscard.h, wintypes.h and pcsclite.h of each. */

export interface Abi {
  library: string;
  /** The C types of DWORD, LONG, and SCARDCONTEXT and SCARDHANDLE. */
  dword: string;
  long: string;
  handle: string;
  /** How reader names are encoded, and the suffix of the functions that take one. */
  text: { encoding: 'utf8' | 'utf16le'; unitSize: number; suffix: string };
  /** The size of rgbAtr in SCARD_READERSTATE. */
  atrSize: number;
  /** Whether structures have no padding. */
  isPacked: boolean;
}

const UTF_8 = { encoding: 'utf8', unitSize: 1, suffix: '' } as const;

export const ABIS = {
  pcscLite: {
    // OpenBSD numbers its libraries by itself, and finds the newest under the bare name.
    library: process.platform === 'openbsd' ? 'libpcsclite.so' : 'libpcsclite.so.1',
    dword: 'unsigned long',
    long: 'long',
    handle: 'long',
    text: UTF_8,
    atrSize: 33,
    isPacked: false,
  },
  windows: {
    library: 'winscard.dll',
    dword: 'uint32_t',
    long: 'int32_t',
    handle: 'uintptr_t',
    text: { encoding: 'utf16le', unitSize: 2, suffix: 'W' },
    atrSize: 36,
    isPacked: false,
  },
  macOs: {
    library: '/System/Library/Frameworks/PCSC.framework/PCSC',
    dword: 'uint32_t',
    long: 'int32_t',
    handle: 'int32_t',
    text: UTF_8,
    atrSize: 33,
    isPacked: true,
  },
} satisfies Record<string, Abi>;

export function abiOf(platform: NodeJS.Platform): Abi {
  return platform === 'win32' ? ABIS.windows : platform === 'darwin' ? ABIS.macOs : ABIS.pcscLite;
}
