/** Calls into C libraries through koffi, which is optional and is loaded only when it is needed. */
import { load } from './package-files.js';

type CType = string | object;

/** A direct call blocks. `async` runs it on libuv's thread pool, and takes a callback as its last argument. */
export interface CFunction {
  (...args: unknown[]): number | bigint;
  async(...args: unknown[]): void;
}

// The type is declared here, since the package is optional and its types may be absent at build time.
export interface Koffi {
  /** Null is the process itself, with the C library. */
  load(path: string | null): {
    func(convention: '__cdecl' | '__stdcall', name: string, result: CType, parameters: CType[]): CFunction;
  };
  struct(members: Record<string, CType>): object;
  pack(members: Record<string, CType>): object;
  array(type: CType, length: number): object;
  pointer(type: CType): object;
  inout(pointer: CType): object;
  sizeof(type: CType): number;
  /** The value of errno after the last blocking call. */
  errno(): number;
}

let koffi: Koffi | undefined;
let cLibrary: ReturnType<Koffi['load']> | undefined;

export function loadKoffi(): Koffi {
  return (koffi ??= load('koffi') as Koffi);
}

/** A function of the C library. */
export function libc(name: string, result: CType, parameters: CType[]): CFunction {
  cLibrary ??= loadKoffi().load(process.platform === 'win32' ? 'ucrtbase.dll' : null);
  return cLibrary.func('__cdecl', name, result, parameters);
}
