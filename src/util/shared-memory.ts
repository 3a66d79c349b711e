import { DirdError } from './errors.js';

const WASM_PAGE = 65_536;

/** At least `size` bytes, for a kernel on several threads. */
export function sharedMemory(size: number): WebAssembly.Memory {
  const pages = Math.ceil(size / WASM_PAGE);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (cause) {
    throw new DirdError(
      'Cannot reserve memory: Node wants 10 GB of address space for WebAssembly, though it uses little. Raise the limit (ulimit -v, or LimitAS in systemd), or set NODE_OPTIONS=--disable-wasm-trap-handler.',
      { cause },
    );
  }
}
