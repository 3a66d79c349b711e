/** What came back from the card, taken apart for checking. */
import { toHex } from '../util/bytes.js';
import { splitUnits } from '../card/codec.js';
import { StatusWord, isRefusal } from '../card/codes.js';
import { CLA, commandWithIns, specOf, type CommandName } from '../card/commands.js';
import { describeExchange } from '../card/describe.js';
import { decodeFields } from '../card/fields.js';
import { decodeResponse } from '../iso7816/apdu.js';
import { parseAtr } from '../iso7816/atr.js';
import { decodeBlock, describeBlock } from '../iso7816/block.js';
import { CardError } from '../readers/reader.js';
import { flatten, type Value } from './values.js';

export interface Observation {
  /** What was sent, if it is a known command. */
  command?: CommandName;
  /** Absent where the card did not answer. */
  bytes?: Buffer;
  /** The bytes with keys masked, or why there are none. */
  shown: string;
  /** How long the card took. */
  milliseconds?: number;
  status?: number;
  returnCode?: number;
  instructions?: number;
  fields: Map<string, Value>;
  /** The fields that reports mask. */
  secrets: string[];
  /** Set where the answer breaks the layout that every answer must have. */
  malformed?: string;
  /** The decoded exchange. */
  lines: string[];
}

export function observeResponse(command: Buffer, bytes: Buffer | CardError, showKeys: boolean): Observation {
  const lines = describeExchange(command, bytes, showKeys);
  const name = commandWithIns(command[1]);
  const sent = { command: command[0] === CLA ? name : undefined, lines };
  if (bytes instanceof CardError) return { ...sent, shown: bytes.message, fields: new Map(), secrets: [] };
  const layout = name ? specOf(name).response : {};
  const [answer] = lines.filter((line) => line.startsWith('<'));
  const { data, status } = decodeResponse(bytes) ?? {};
  const secrets = showKeys ? [] : Object.keys(layout).filter((field) => layout[field].secret);
  const seen: Observation = {
    ...sent,
    bytes,
    shown: answer.slice(2),
    status,
    fields: new Map(),
    secrets,
  };
  if (!data) return { ...seen, malformed: 'it has no status word' };
  // Table 4-54: an error has no data.
  if (status !== StatusWord.ok)
    return data.length > 0 ? { ...seen, malformed: 'an error status comes with data' } : seen;
  if (!name) return seen;

  const units = splitUnits(data);
  const payload = units?.find(({ number }) => number === 0)?.payload;
  if (!units) return { ...seen, malformed: 'its unit lengths do not add up' };
  if (!payload || payload.length < 4)
    return { ...seen, malformed: 'it has no protocol unit 0 with a return code' };
  const returnCode = payload.readUInt16BE(2);
  const decoded = decodeFields(layout, payload.subarray(4));
  return {
    ...seen,
    instructions: payload.readUInt16BE(0),
    returnCode,
    fields: flatten(decoded?.values),
    // As in decodeReply, only a refusal may come with a short body.
    malformed:
      decoded || isRefusal(returnCode)
        ? undefined
        : `it is too short for the fields of ${name}: ${Object.keys(layout).join(', ')}`,
  };
}

/** An I-block may hold a key, and nothing says where, so the data of a long one is masked. */
const LONGEST_KEYLESS_BLOCK = 20;

export function observeBlock(sent: Buffer, bytes: Buffer, showKeys: boolean): Observation {
  const lines = [`> ${toHex(sent, ' ')}  (${describeBlock(sent)})`];
  if (bytes.length === 0)
    return { shown: 'no answer', fields: new Map(), secrets: [], lines: [...lines, '< no answer'] };
  const isMasked = !showKeys && bytes.length > LONGEST_KEYLESS_BLOCK;
  const shown = isMasked
    ? toHex(bytes.subarray(0, 3), ' ') + ' **'.repeat(bytes.length - 3)
    : toHex(bytes, ' ');
  const block = decodeBlock(bytes);
  return {
    bytes,
    shown,
    fields: flatten(block),
    secrets: isMasked ? ['data'] : [],
    malformed: block.kind === 'bad' ? `it is ${describeBlock(bytes)}` : undefined,
    lines: [...lines, `< ${shown}  (${describeBlock(bytes)})`],
  };
}

export function observeAtr(atr: Uint8Array): Observation {
  const parsed = parseAtr(atr);
  const shown = toHex(atr, ' ');
  const details =
    'problem' in parsed
      ? { fields: new Map<string, Value>(), malformed: String(parsed.problem) }
      : { fields: flatten(parsed) };
  return { bytes: Buffer.from(atr), shown, secrets: [], lines: [`< ${shown}  (ATR)`], ...details };
}
