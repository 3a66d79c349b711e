/** `dird`: descrambling, and the card behind it. What is exported here stays in every later release. */
export { decodeAlertFrame, encodeAlertFrame, type Alert, type BadFrame } from './alert/frame.js';
export { DirdError } from './base/errors.js';
export { formatCardId, type DisplayId } from './card/card-id.js';
export { CardKeeper, type CardState, type KeeperOptions } from './card/card-keeper.js';
export { Card, type PowerOnWindow } from './card/card.js';
export type { ConnectOptions } from './card/card-search.js';
export { callCentre, sendDirdData, type CentreLine } from './card/centre-call.js';
export type { CardOptions, Exchange } from './card/channel.js';
export type { Reply } from './card/codec.js';
export { Instruction, ReturnCode, StatusWord, describeReturnCode, describeStatusWord } from './card/codes.js';
export type { CommandName, RequestOf, ResponseOf } from './card/commands.js';
export type { CallOptions } from './card/dialling.js';
export type { CardFacts, CardRequest } from './card/instruction-follower.js';
export { dialler, type Dialler } from './centre/line.js';
export { PlaybackRefusal, type PlaybackOptions } from './playback/licences.js';
export {
  listStored,
  playStored,
  type PlayOptions,
  type PlayReport,
  type StoredItem,
} from './playback/play.js';
export { storeStream, type StoreReport } from './playback/store.js';
export { listPcscReaders, pcscReader, type PcscSlot } from './readers/pcsc/pcsc-reader.js';
export { CardError, type CardErrorKind, type CardLink, type CardReader } from './readers/reader.js';
export { serialReader } from './readers/serial/serial-reader.js';
export type { SerialSettings } from './readers/serial/settings.js';
export { descrambleFile, type DescrambleFileOptions } from './receiver/descramble-file.js';
export { createDescrambleStream, type DescrambleStream } from './receiver/descramble-stream.js';
export type { DescrambleOptions } from './receiver/options.js';
export type { DescrambleReport, PacketCounts } from './receiver/report.js';
export { Refusal } from './viewer/refusal.js';
export type { Order } from './viewer/shop.js';
export type * from './viewer/status.js';
export { Viewer, type ViewerOptions } from './viewer/viewer.js';
