/** The PC/SC functions that dird calls, declared for one platform. */
import { NoBinding } from '../context.js';
import type { Abi } from './abi.js';
import { loadKoffi, type CFunction, type Koffi } from '../../../io/koffi.js';

export const SCOPE_SYSTEM = 2;
export const SHARE_SHARED = 2;
export const SHARE_DIRECT = 3;
export const PROTOCOL_NONE = 0;
export const PROTOCOL_T0_OR_T1 = 3;
export const LEAVE_CARD = 0;
export const RESET_CARD = 1;

/** SCARD_READERSTATE. */
export interface ReaderState {
  szReader: unknown;
  pvUserData: null;
  dwCurrentState: number;
  dwEventState: number;
  cbAtr: number;
  rgbAtr: Uint8Array;
}

export type FunctionName =
  | 'SCardEstablishContext'
  | 'SCardReleaseContext'
  | 'SCardCancel'
  | 'SCardListReaders'
  | 'SCardGetStatusChange'
  | 'SCardConnect'
  | 'SCardReconnect'
  | 'SCardDisconnect'
  | 'SCardBeginTransaction'
  | 'SCardEndTransaction'
  | 'SCardTransmit';

export type Winscard = Record<FunctionName, CFunction> & { ioRequestSize: number };

const declared = new Map<Abi, Winscard>();

function orNoBinding<Loaded>(missing: NoBinding['missing'], load: () => Loaded): Loaded {
  try {
    return load();
  } catch (cause) {
    throw new NoBinding(missing, { cause });
  }
}

function declare(koffi: Koffi, abi: Abi): Winscard {
  const { dword, long, handle, text, atrSize, isPacked } = abi;
  const library = koffi.load(abi.library);
  // WINAPI. Only 32-bit x86 has more than one convention, and there only Windows uses this one.
  const convention = process.platform === 'win32' ? '__stdcall' : '__cdecl';
  const func = (name: string, ...parameters: (string | object)[]): CFunction =>
    library.func(convention, name, long, parameters);
  const struct = (members: Record<string, string | object>): object =>
    isPacked ? koffi.pack(members) : koffi.struct(members);
  const changed = (type: string | object): object => koffi.inout(koffi.pointer(type));
  // Names travel as the bytes that PC/SC gave, so that one in no known encoding still finds its reader.
  const bytes = 'void *';
  const ioRequest = struct({ dwProtocol: dword, cbPciLength: dword });
  const readerState = struct({
    szReader: bytes,
    pvUserData: bytes,
    dwCurrentState: dword,
    dwEventState: dword,
    cbAtr: dword,
    rgbAtr: koffi.array('uint8_t', atrSize),
  });
  const dwordOut = changed(dword);
  const handleOut = changed(handle);
  const pci = koffi.pointer(ioRequest);
  return {
    ioRequestSize: koffi.sizeof(ioRequest),
    SCardEstablishContext: func('SCardEstablishContext', dword, bytes, bytes, handleOut),
    SCardReleaseContext: func('SCardReleaseContext', handle),
    SCardCancel: func('SCardCancel', handle),
    SCardListReaders: func(`SCardListReaders${text.suffix}`, handle, bytes, bytes, dwordOut),
    SCardGetStatusChange: func(
      `SCardGetStatusChange${text.suffix}`,
      handle,
      dword,
      changed(readerState),
      dword,
    ),
    SCardConnect: func(`SCardConnect${text.suffix}`, handle, bytes, dword, dword, handleOut, dwordOut),
    SCardReconnect: func('SCardReconnect', handle, dword, dword, dword, dwordOut),
    SCardDisconnect: func('SCardDisconnect', handle, dword),
    SCardBeginTransaction: func('SCardBeginTransaction', handle),
    SCardEndTransaction: func('SCardEndTransaction', handle, dword),
    SCardTransmit: func('SCardTransmit', handle, pci, bytes, dword, pci, bytes, dwordOut),
  };
}

/** Throws NoBinding. */
export function loadWinscard(abi: Abi): Winscard {
  const koffi = orNoBinding('package', loadKoffi);
  const winscard = declared.get(abi) ?? orNoBinding('library', () => declare(koffi, abi));
  declared.set(abi, winscard);
  return winscard;
}
