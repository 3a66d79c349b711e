/** RTU to RST. RMP needs no card, but scripts speak APDUs, so the test card holds a receiver until it is reset. */
import { asBuffer } from '../../src/util/bytes.js';
import { ReturnCode } from '../../src/card/codes.js';
import { openEcm } from '../../src/rmp/ecm.js';
import { devicesOf, receiveEmm } from '../../src/rmp/emm.js';
import { parseEmms } from '../../src/rmp/layouts.js';
import { parseMessages, parsePreset } from '../../src/rmp/message-layouts.js';
import { automaticMessage, receiveMessage, startGrace } from '../../src/rmp/messages.js';
import { checkRights } from '../../src/rmp/rights.js';
import { messageIdOf, stationOf } from '../../src/rmp/state.js';
import { isShownAt } from '../../src/tables/psi/display-cycle.js';
import { parsePmt } from '../../src/mpegts/psi.js';
import { newRmpState, rmpSuite } from '../crypto/rmp.js';
import type { Context, Handlers, RmpBench } from './handler.js';

/** The day on which a script's clock starts. */
const CREATED_ON = '2026-04-01';
const SERVICE_LIMIT = 16;

function benchOf({ session }: Context): RmpBench {
  return (session.rmp ??= {
    state: newRmpState(CREATED_ON),
    transportStreamId: 1,
    pmts: new Map(),
    guards: new Map(),
  });
}

/** For a section body with several entries: what became of the last one that was for this receiver. */
function summary(outcomes: (keyof typeof ReturnCode)[]): { returnCode: number } {
  const own = outcomes.findLast((outcome) => outcome !== 'rmpNotAddressed');
  return { returnCode: ReturnCode[own ?? outcomes.at(0) ?? 'rmpMalformed'] };
}

export const rmpHandlers: Handlers<'RTU' | 'RPM' | 'REC' | 'REM' | 'RMI' | 'RAM' | 'RST'> = {
  RTU({ transportStreamId }, context) {
    Object.assign(benchOf(context), { transportStreamId, pmts: new Map(), guards: new Map() });
    return { returnCode: ReturnCode.ok };
  },

  RPM({ serviceId, pmt }, context) {
    const { pmts } = benchOf(context);
    if (!parsePmt(asBuffer(pmt)) || (pmts.size >= SERVICE_LIMIT && !pmts.has(serviceId)))
      return { returnCode: ReturnCode.otherError };
    pmts.set(serviceId, Uint8Array.from(pmt));
    return { returnCode: ReturnCode.ok };
  },

  REC({ rmpEcm }, context) {
    const { state, transportStreamId, pmts, guards } = benchOf(context);
    const opened = openEcm(asBuffer(rmpEcm), stationOf(state, transportStreamId), rmpSuite);
    if (typeof opened === 'string') return { returnCode: ReturnCode[opened] };
    const services = [...pmts].flatMap(([serviceId, bytes]) => {
      const pmt = parsePmt(asBuffer(bytes));
      return pmt ? [{ serviceId, pmt }] : [];
    });
    if (opened.checks) checkRights(guards, opened.checks, services, services.length);
    const tamperedServices = [...pmts.keys()].filter((serviceId) => guards.get(serviceId)?.isTampered);
    return { returnCode: ReturnCode.ok, fields: { ...opened, tamperedServices } };
  },

  REM({ rmpEmm }, context) {
    const { state, transportStreamId } = benchOf(context);
    return summary(
      parseEmms(asBuffer(rmpEmm)).map((emm) => receiveEmm(emm, state, transportStreamId, rmpSuite)),
    );
  },

  RMI: ({ rmpMessage }, context) =>
    summary(
      parseMessages(asBuffer(rmpMessage)).map((message) =>
        receiveMessage(message, benchOf(context).state, rmpSuite),
      ),
    ),

  RAM({ date, seconds, presetNumber, rmpPreset }, context) {
    const { state } = benchOf(context);
    const preset = parsePreset(asBuffer(rmpPreset));
    if (!preset) return { returnCode: ReturnCode.rmpMalformed };
    startGrace(state, preset.group, date);
    const message = automaticMessage(state, preset.group, new Map([[presetNumber, preset]]), date);
    if (!message || !isShownAt(message, seconds)) return { returnCode: ReturnCode.noData };
    const text = Buffer.from(message.text + message.extra, 'hex');
    return {
      returnCode: ReturnCode.ok,
      fields: { position: message.position, mayErase: message.erasure === 'allowed', text },
    };
  },

  RST(_request, context) {
    const { state, transportStreamId } = benchOf(context);
    const station = stationOf(state, transportStreamId);
    const { group = 0, updateNumber = 0, revoked = false } = station ?? {};
    const deviceIds = devicesOf(state, station).map(({ id }) => Buffer.from(id, 'hex'));
    const messageId = Buffer.from(messageIdOf(state) ?? '', 'hex');
    return { returnCode: ReturnCode.ok, fields: { messageId, group, updateNumber, revoked, deviceIds } };
  },
};
