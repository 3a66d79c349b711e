/** `dird`: descrambling, and the card behind it. What is exported here stays in every later release. */
export { DirdError } from './base/errors.js';
export { formatCardId, type DisplayId } from './card/card-id.js';
export { Card, type CardOptions } from './card/card.js';
export type { Reply } from './card/codec.js';
export { Instruction, ReturnCode, StatusWord, describeReturnCode, describeStatusWord } from './card/codes.js';
export type { CommandName, RequestOf, ResponseOf } from './card/commands.js';
export { listPcscReaders, pcscReader, type PcscSlot } from './readers/pcsc/pcsc-reader.js';
export { CardError, type CardErrorKind, type CardLink, type CardReader } from './readers/reader.js';
export { descrambleFile, type DescrambleFileOptions } from './receiver/descramble-file.js';
export { createDescrambleStream, type DescrambleStream } from './receiver/descramble-stream.js';
export type { DescrambleOptions } from './receiver/options.js';
export type { DescrambleReport, PacketCounts } from './receiver/report.js';
