/** ECM, CHK, PVS, PPV and PRP: the commands about a programme. */
import { formatDayOf, formatTime } from '../../src/util/broadcast-time.js';
import { asBuffer } from '../../src/util/bytes.js';
import { ReturnCode, grantsKeys } from '../../src/card/codes.js';
import { RecordingControl, type ResponseOf } from '../../src/card/commands.js';
import { decodeFields, type Layout, type Values } from '../../src/card/fields.js';
import { TEST_PROTOCOL, AES_CAMELLIA_PROTOCOL, unseal } from '../crypto/cipher.js';
import {
  CONTRACT_INFO_CONTENT,
  ECM_CONTENT,
  ECM_HEADER_SIZE,
  AES_CAMELLIA_ECM_CONTENT,
  type PpvOffer,
} from '../crypto/ecm.js';
import { AES_CAMELLIA_IV } from '../crypto/keys.js';
import { broadcasterOf, type Handlers, type Result } from './handler.js';
import {
  isProgramme,
  judge,
  judgeViewing,
  offerOf,
  ppvCode,
  type ViewingRequest,
  type ViewingResult,
} from './judgement.js';
import { PURCHASE_LIMIT } from './state-constants.js';
import type { Broadcaster, CardState } from './state.js';

/** "DIRD" in the 8-unit code of STD-B24: LS1 selects the alphanumeric set. */
const BROADCASTER_NAME = Buffer.from('\x0eDIRD', 'latin1');

type OpenedEcm = ViewingRequest & { time: Date; terms: Values<typeof ECM_CONTENT> };

/** The content with the contract that it falls under, or the return code that refuses it. */
function open<L extends Layout>(
  state: CardState,
  sealed: Uint8Array,
  layout: L,
  tampered: number,
  protocol: number = TEST_PROTOCOL,
): { contract: Broadcaster; terms: Values<L> } | number {
  if (sealed[0] !== protocol) return ReturnCode.unknownProtocol;
  if (sealed.length < ECM_HEADER_SIZE) return tampered;
  const contract = broadcasterOf(state, sealed[1]);
  const workKey = contract?.workKeys.find(({ id }) => id === sealed[2]);
  if (!contract || !workKey) return ReturnCode.noWorkKey;
  const content = unseal(Buffer.from(workKey.key, 'hex'), asBuffer(sealed), ECM_HEADER_SIZE);
  const terms = content && decodeFields(layout, content)?.values;
  return terms ? { contract, terms } : tampered;
}

function openEcm(state: CardState, ecm: Uint8Array): OpenedEcm | number {
  const isAesCamellia = ecm[0] === AES_CAMELLIA_PROTOCOL;
  const opened = open(
    state,
    ecm,
    isAesCamellia ? AES_CAMELLIA_ECM_CONTENT : ECM_CONTENT,
    ReturnCode.ecmTampered,
    isAesCamellia ? AES_CAMELLIA_PROTOCOL : TEST_PROTOCOL,
  );
  if (typeof opened === 'number') return opened;
  const { time } = opened.terms;
  return time ? { ...opened, state, time, day: formatDayOf(time) } : ReturnCode.otherError;
}

function withKeys({ terms }: OpenedEcm, { returnCode, recordingControl }: ViewingResult): Result<'ECM'> {
  const { oddKey, evenKey } = terms;
  const blank = {
    returnCode,
    fields: { oddKey: Buffer.alloc(8), evenKey: Buffer.alloc(8), recordingControl },
  };
  if (!grantsKeys(returnCode)) return blank;
  return oddKey.length > 8
    ? { ...blank, aesCamelliaKeys: Buffer.concat([oddKey, evenKey, AES_CAMELLIA_IV]) }
    : { returnCode, fields: { oddKey, evenKey, recordingControl } };
}

function offerFields(
  offer: PpvOffer | undefined,
): Omit<ResponseOf<'CHK'>, 'broadcaster' | 'recordingControl'> {
  const { programmeNumber = 0, price = 0, recordingPrice = 0, reservationDeadline = 0 } = offer ?? {};
  return {
    programmeNumber,
    price,
    recordingPrice,
    reservationDeadline,
    minimumBalance: offer?.prepaid ? price : 0,
  };
}

/** Returns false, and changes nothing, if a prepaid balance does not cover the price. */
function buy(
  { state, contract, terms, time, day }: OpenedEcm,
  offer: PpvOffer,
  wantsRecording: boolean,
): boolean {
  const recording = wantsRecording && terms.recordingControl === RecordingControl.purchaserOnly;
  const price = recording ? offer.recordingPrice : offer.price;
  if (offer.prepaid && state.balance < price) return false;
  if (offer.prepaid) state.balance -= price;
  const programme = { broadcaster: contract.id, programmeNumber: offer.programmeNumber };
  const others = state.purchases.filter((purchase) => !isProgramme(contract, offer)(purchase));
  const validUntil = offer.repeatsUntil > day ? offer.repeatsUntil : day;
  state.purchases = [...others, { ...programme, recording, validUntil }].slice(-PURCHASE_LIMIT);
  state.viewingLog.push({
    serial: ++state.lastSerial,
    ...programme,
    time: formatTime(time),
    price,
    recording,
    prepaid: offer.prepaid,
  });
  return true;
}

export const viewingHandlers: Handlers<'ECM' | 'CHK' | 'PVS' | 'PPV' | 'PRP'> = {
  ECM({ ecm }, { state, session }) {
    const opened = openEcm(state, ecm);
    if (typeof opened === 'number') return { returnCode: opened };
    const result = judgeViewing(opened);
    session.previewSecondsLeft = result.previewSecondsLeft;
    return withKeys(opened, result);
  },

  CHK({ date, contractInfo }, { state }) {
    const opened = open(state, contractInfo, CONTRACT_INFO_CONTENT, ReturnCode.contractInfoTampered);
    if (typeof opened === 'number') return { returnCode: opened };
    const { returnCode, recordingControl, offer } = judge({ ...opened, state, day: date });
    return {
      returnCode,
      fields: { broadcaster: opened.contract.id, recordingControl, ...offerFields(offer) },
    };
  },

  PVS({ ecm }, { state }) {
    const opened = openEcm(state, ecm);
    if (typeof opened === 'number') return { returnCode: opened };
    const { contract, terms } = opened;
    return {
      returnCode: ReturnCode.ok,
      fields: {
        broadcaster: contract.id,
        recordingControl: terms.recordingControl,
        ...offerFields(offerOf(terms)),
      },
    };
  },

  PPV({ broadcaster, programmeNumber, recordingRequest, ecm }, { state }) {
    if (recordingRequest > 1) return { returnCode: ReturnCode.otherError };
    const opened = openEcm(state, ecm);
    if (typeof opened === 'number') return { returnCode: opened };
    // Table 4-24 knows only "allowed" and "forbidden".
    const answer = (result: ViewingResult, returnCode = result.returnCode): ReturnType<typeof withKeys> =>
      withKeys(opened, { returnCode, recordingControl: result.recordingControl & RecordingControl.allowed });

    const offer = offerOf(opened.terms);
    if (offer && !isProgramme(opened.contract, offer)({ broadcaster, programmeNumber })) {
      const result = judgeViewing(opened);
      return answer(
        result,
        grantsKeys(result.returnCode)
          ? ReturnCode.otherProgrammeViewable
          : ReturnCode.otherProgrammeNotViewable,
      );
    }
    const result = judge(opened);
    if (!offer || result.returnCode !== ppvCode(offer, 'NotBought')) return answer(result);
    return buy(opened, offer, recordingRequest === 1)
      ? answer(judge(opened))
      : answer(result, ReturnCode.prepaidBalanceTooLow);
  },

  PRP(_request, { state }) {
    return {
      returnCode: ReturnCode.ok,
      fields: { broadcasterName: BROADCASTER_NAME, balance: state.balance },
    };
  },
};
