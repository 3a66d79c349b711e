/** What the framers of TS and TLV have in common. */

/** How packets are stored: bare, after a 4-byte time stamp, or before 16 bytes of parity. */
export interface PacketFormat {
  readonly size: number;
  readonly prefix: number;
}

/** Receives whole packets that lie back to back in `bytes[start, end)`. `endsInJunk`: no packet starts at `end`. */
export type PacketRunHandler = (
  start: number,
  end: number,
  format: PacketFormat,
  endsInJunk: boolean,
) => void;

/** 'more': bytes will follow. 'pause': live input is idle, so do not wait to confirm packets. */
export type InputState = 'more' | 'pause' | 'end';
