/**
 * One of our own commands may exceed the test card's IFSC, and T=1 may not chain (4.3.2.3 (7-2)). So its data goes in
 * pieces. P1 counts them from 0, with `MORE` added on all but the last. A piece that comes twice does no harm.
 */
import { splitBytes } from '../util/bytes.js';
import { SHORT_DATA_LIMIT, decodeCommand, encodeCommand } from '../iso7816/apdu.js';

const MORE = 0x80;
/** The IFSC of 124, less the header, Lc and Le. */
const PIECE_SIZE = 118;

export function splitOwnCommand(apdu: Buffer): Buffer[] {
  const command = decodeCommand(apdu);
  if (!command || command.data.length <= PIECE_SIZE) return [apdu];
  return splitBytes(command.data, PIECE_SIZE).map((data, index, { length }) =>
    encodeCommand({ ...command, p1: index < length - 1 ? MORE | index : index, data }),
  );
}

/** The card's end: the whole command, or 'kept' for a piece put into `pieces`. A stray piece comes back as it is. */
export function joinOwnCommand(apdu: Buffer, pieces: Uint8Array[]): Buffer | 'kept' {
  const command = decodeCommand(apdu);
  if (!command || command.p1 === 0) return apdu;
  const index = command.p1 & ~MORE;
  const data = Buffer.concat([...pieces.slice(0, index), command.data]);
  if (index > pieces.length || data.length > SHORT_DATA_LIMIT) return apdu;
  if (!(command.p1 & MORE)) return encodeCommand({ ...command, p1: 0, data });
  if (command.data.length !== PIECE_SIZE) return apdu;
  pieces.splice(index, Infinity, command.data);
  return 'kept';
}
