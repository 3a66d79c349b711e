/** What dird and its PC/SC process say to each other. Bytes travel as hex. */

export interface SlotMessage {
  name: string;
  state: number;
  atr: string;
}

export interface Requests {
  establish: { request: object; reply: null };
  list: { request: object; reply: SlotMessage[] };
  connect: { request: { name: string; direct: boolean }; reply: null };
  transmit: { request: { apdu: string }; reply: string };
  disconnect: { request: { reset: boolean }; reply: null };
}

export type Request = {
  [Type in keyof Requests]: { type: Type } & Requests[Type]['request'];
}[keyof Requests];

export type Reply = { value: unknown } | { error: string; isMissing?: boolean };
