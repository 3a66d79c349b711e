/** What dird and its PC/SC process say to each other. Bytes travel as hex. */

export interface SlotStatus {
  name: string;
  /** Absent when the slot is empty, and empty when the card is mute. */
  atr?: string;
}

export interface Requests {
  list: { request: object; reply: SlotStatus[] };
  connect: { request: { name: string }; reply: null };
  transmit: { request: { apdu: string }; reply: string };
  disconnect: { request: { reset: boolean }; reply: null };
}

export type Request = {
  [Type in keyof Requests]: { type: Type } & Requests[Type]['request'];
}[keyof Requests];

export type Reply = { value: unknown } | { error: string };
