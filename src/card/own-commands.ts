/**
 * Commands of our own, for Parts 2 and 3 of STD-B25, which define none. Only the test card knows them.
 * docs/reference/test-ciphers.md lists them.
 */
import type { CommandSpec } from './command-spec.js';
import { boolean, bytes, code, day, key, list, rest, sizedBytes, time, unsigned } from './fields.js';

/**
 * The CBC initial value in the test card's answer to INT, by which dird knows it. No other card gets these commands,
 * since their INS values could mean anything to it.
 */
export const TEST_CARD_CBC_INIT = 'ADF154F21A62EEEC';

const scrambleKeys = { oddKey: key(8), evenKey: key(8) };
const content = { broadcaster: code(2), contentKeyId: code(4) };
const wrapped = { ...content, licence: rest };
const withLicence = { now: time, licence: rest };
const licenceStatus = {
  ...content,
  price: unsigned(2),
  /** 0 where a purchase has no end of its own. */
  rentalHours: unsigned(2),
  hasPreview: boolean,
  expires: day,
  crid: rest,
};

/**
 * The test card's own commands. None has the effect 'reads', which would let a script send it to a real card unasked.
 */
export const OWN_COMMANDS = {
  KCW: {
    ins: 0xa0,
    title: 'wrap the content key of an ECM',
    effect: 'notes',
    request: { now: time, keyEcm: rest },
    response: wrapped,
  },
  KCE: {
    ins: 0xa2,
    title: 'wrap a content key that came by EMM',
    effect: 'notes',
    request: { now: time, ...content },
    response: wrapped,
  },
  KCS: {
    ins: 0xa4,
    title: 'judge a licence',
    effect: 'notes',
    request: withLicence,
    response: licenceStatus,
  },
  KCB: {
    ins: 0xa6,
    title: 'buy stored content',
    effect: 'changes',
    request: withLicence,
    response: licenceStatus,
  },
  KCP: {
    ins: 0xa8,
    title: 'open an ECM-Kc',
    effect: 'notes',
    request: { now: time, licence: sizedBytes, contentEcm: rest },
    response: { ...scrambleKeys, recordingControl: code(1) },
  },
  KCF: {
    ins: 0xaa,
    title: 'get the key of file content',
    effect: 'notes',
    request: withLicence,
    response: { contentKey: key(16) },
  },

  RTU: {
    ins: 0xb0,
    title: 'RMP: tune',
    effect: 'notes',
    request: { transportStreamId: code(2) },
    response: {},
  },
  RPM: {
    ins: 0xb2,
    title: 'RMP: take a PMT',
    effect: 'notes',
    request: { serviceId: unsigned(2), pmt: rest },
    response: {},
  },
  REC: {
    ins: 0xb4,
    title: 'RMP: take an ECM',
    effect: 'changes',
    request: { rmpEcm: rest },
    response: { ...scrambleKeys, tamperedServices: list(unsigned(2)) },
  },
  REM: { ins: 0xb6, title: 'RMP: take an EMM', effect: 'changes', request: { rmpEmm: rest }, response: {} },
  RMI: {
    ins: 0xb8,
    title: 'RMP: take an individual message',
    effect: 'changes',
    request: { rmpMessage: rest },
    response: {},
  },
  RAM: {
    ins: 0xba,
    title: 'RMP: show the automatic message',
    effect: 'notes',
    request: { date: day, seconds: unsigned(2), presetNumber: unsigned(2), rmpPreset: rest },
    response: { position: code(1), mayErase: boolean, text: rest },
  },
  RST: {
    ins: 0xbc,
    title: 'RMP: stored data',
    effect: 'notes',
    request: {},
    response: {
      messageId: bytes(8),
      group: code(2),
      updateNumber: unsigned(2),
      revoked: boolean,
      deviceIds: list(bytes(8)),
    },
  },
} as const satisfies Record<string, CommandSpec>;
