/**
 * pcsc-lite's SCardCancel ends no call but SCardGetStatusChange. Any other returns only when pcscd answers, or when
 * the context's socket is shut down. The library does not tell which socket that is, so it is picked out as the one
 * that appeared while the context was established. Linux only.
 */
import { readdirSync, readlinkSync } from 'node:fs';
import { libc, type CFunction } from '../../../io/koffi.js';
import { orUndefined } from '../../../util/errors.js';

const DESCRIPTORS = '/proc/self/fd';
const SHUT_RDWR = 2;
/** sizeof(struct sockaddr_un) */
const ADDRESS_SIZE = 110;

type Entry = [identity: string, fd: number];

let getpeername: CFunction | undefined;

/** "socket:[INODE]" for a socket. Unlike the descriptor's number, that is not used again. */
function identityOf(fd: number): string {
  return orUndefined(() => readlinkSync(`${DESCRIPTORS}/${fd}`)) ?? '';
}

function openSockets(): Map<string, number> {
  try {
    const entries = readdirSync(DESCRIPTORS).map((fd) => [identityOf(Number(fd)), Number(fd)] as const);
    return new Map(entries.filter(([identity]) => identity.startsWith('socket:')));
  } catch {
    return new Map();
  }
}

function leadsToPcscd(fd: number): boolean {
  const address = Buffer.alloc(ADDRESS_SIZE);
  getpeername ??= libc('getpeername', 'int', ['int', 'void *', 'void *']);
  const names = ['pcscd.comm', process.env.PCSCLITE_CSOCK_NAME];
  return (
    getpeername(fd, address, Uint32Array.of(ADDRESS_SIZE)) === 0 &&
    names.some((name) => name && address.includes(name))
  );
}

/**
 * The socket of one PC/SC context. Make this just before SCardEstablishContext, and establish one context at a time.
 */
export class PcscdSocket {
  private earlier: Map<string, number> | undefined = openSockets();
  private found: Entry | undefined;

  /** Call it when SCardEstablishContext has returned. */
  find(): void {
    this.found = this.fresh();
    this.earlier = undefined;
  }

  /** Makes the call under way fail, if the socket is known. The library still owns the descriptor, and closes it. */
  shutDown(): boolean {
    const [identity, fd] = this.found ?? this.fresh() ?? [];
    return (
      fd !== undefined &&
      identityOf(fd) === identity &&
      libc('shutdown', 'int', ['int', 'int'])(fd, SHUT_RDWR) === 0
    );
  }

  private fresh(): Entry | undefined {
    const { earlier } = this;
    const fresh = earlier
      ? [...openSockets()].filter(([identity, fd]) => !earlier.has(identity) && leadsToPcscd(fd))
      : [];
    // With two, the other belongs to someone else in this process, and neither is touched.
    return fresh.length === 1 ? fresh[0] : undefined;
  }
}
