import { message } from '../messages/message.js';
import { DirdError } from './errors.js';

const WASM_PAGE = 65_536;

/** At least `size` bytes, for a kernel on several threads. */
export function sharedMemory(size: number): WebAssembly.Memory {
  const pages = Math.ceil(size / WASM_PAGE);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (cause) {
    throw new DirdError(message('addressSpaceTooSmall'), { cause });
  }
}
