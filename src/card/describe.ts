/** An exchange with the card, field by field, for traces and reports. Keys are masked unless asked for. */
import { hexNumber, toHex } from '../util/bytes.js';
import { Cursor, LayoutError } from '../util/cursor.js';
import { decodeCommand, decodeResponse } from '../iso7816/apdu.js';
import { splitUnits } from './codec.js';
import { Instruction, explainReturnCode, explainStatusWord } from './codes.js';
import type { CommandSpec } from './command-spec.js';
import { CLA, commandWithIns, isOwnCommand, specOf } from './commands.js';
import type { Layout } from './fields.js';

const MASK = '**';

/** Bytes as they may be shown, and the lines that explain them. */
class ApduDescription {
  readonly hex: string[] = [];
  readonly lines: string[] = [];

  constructor(private readonly showKeys: boolean) {}

  add(bytes: Buffer, line?: string): void {
    if (bytes.length > 0) this.hex.push(toHex(bytes, ' '));
    if (line !== undefined) this.lines.push(line);
  }

  addValue(name: string, bytes: Buffer, shown: string, isSecret: boolean): void {
    if (!isSecret || this.showKeys) {
      this.add(bytes, `${name}: ${shown}`);
      return;
    }
    this.hex.push(Array.from(bytes, () => MASK).join(' '));
    this.lines.push(`${name}: ${bytes.length} bytes, masked`);
  }

  /** What cannot be explained may be part of a key, if the layout has any. */
  addRest(name: string, bytes: Buffer, layout: Layout): void {
    if (bytes.length > 0)
      this.addValue(
        name,
        bytes,
        toHex(bytes),
        Object.values(layout).some(({ secret }) => secret),
      );
  }

  addFields(layout: Layout, data: Buffer): void {
    const cursor = new Cursor(data);
    let at = 0;
    try {
      for (const [name, field] of Object.entries(layout)) {
        const shown = field.show(field.read(cursor));
        this.addValue(name, data.subarray(at, data.length - cursor.remaining), shown, field.secret ?? false);
        at = data.length - cursor.remaining;
      }
    } catch (error) {
      if (!(error instanceof LayoutError)) throw error;
      this.lines.push('(the fields end early)');
    }
    this.addRest('further bytes', data.subarray(at), layout);
  }

  toLines(arrow: string): string[] {
    return [`${arrow} ${this.hex.join(' ')}`, ...this.lines.map((line) => `    ${line}`)];
  }
}

export function instructionNames(bits: number): string[] {
  const named = Object.entries(Instruction);
  const set = Array.from({ length: 16 }, (_, bit) => bit).filter((bit) => (bits >> bit) & 1);
  return set.map((bit) => named.find(([, mask]) => mask === 1 << bit)?.[0] ?? `b${bit}`);
}

function specOfCommand(apdu: Buffer): [title: string, spec: CommandSpec | undefined] {
  const name = commandWithIns(apdu[1]);
  return [
    name && apdu[0] === CLA
      ? `${name}: ${specOf(name).title}${isOwnCommand(name) ? "; the test card's own" : ''}`
      : 'not a command of STD-B25',
    name && specOf(name),
  ];
}

export function describeCommand(apdu: Buffer): string[] {
  const [title, spec] = specOfCommand(apdu);
  const data = decodeCommand(apdu)?.data;
  const description = new ApduDescription(true);
  if (spec && data && apdu[0] === CLA) description.addFields(spec.request, data);
  return [`> ${toHex(apdu, ' ')}  (${title})`, ...description.toLines('').slice(1)];
}

export function describeResponse(command: Buffer, apdu: Buffer, showKeys: boolean): string[] {
  const layout = specOfCommand(command)[1]?.response;
  const description = new ApduDescription(showKeys);
  const { data, status } = decodeResponse(apdu) ?? { data: apdu };
  const units = layout && splitUnits(data);
  if (!units) description.addRest('data', data, layout ?? {});
  for (const { number, payload } of units ?? []) {
    description.add(Buffer.of(number, payload.length));
    if (number !== 0 || payload.length < 4) {
      description.addRest(`protocol unit ${number}`, payload, layout ?? {});
      continue;
    }
    const bits = payload.readUInt16BE(0);
    description.add(
      payload.subarray(0, 2),
      `instructions: ${hexNumber(bits, 4)}: ${instructionNames(bits).join(', ') || 'none'}`,
    );
    description.add(
      payload.subarray(2, 4),
      `returnCode: ${String(explainReturnCode(payload.readUInt16BE(2)))}`,
    );
    description.addFields(layout ?? {}, payload.subarray(4));
  }
  if (status !== undefined)
    description.add(apdu.subarray(-2), `status: ${String(explainStatusWord(status))}`);
  return description.toLines('<');
}

/** The lines of the command, then from the one that starts with "<" those of the response or of its failure. */
export function describeExchange(command: Buffer, response: Buffer | Error, showKeys: boolean): string[] {
  return [
    ...describeCommand(command),
    ...(response instanceof Error
      ? [`< ${response.message}`]
      : describeResponse(command, response, showKeys)),
  ];
}
