import { splitBytes } from '../../util/bytes.js';
import { Demux } from '../../mpegts/demux.js';
import { FixedPid } from '../../remux/tidy/fixed-pmt.js';
import { parsePes, type Pes } from '../../mpegts/pes.js';
import { Tidier } from '../../remux/tidy/tidier.js';
import { buildSection } from '../../mpegts/section.js';
import { PACKET_FORMATS, payloadOf } from '../../mpegts/packet.js';
import { Packetizer } from '../../mpegts/mux.js';
import {
  NULL_PID,
  PACKET_SIZE,
  PAT_PID,
  PAYLOAD_UNIT_START,
  PCR_HZ,
  SCRAMBLED,
  SYNC_BYTE,
  TableId,
} from '../../mpegts/constants.js';
import { buildPat, buildPmt, parsePmt, type PmtStream } from '../../mpegts/psi.js';
import { startsSequence } from '../../codecs/start-codes.js';

/** Audio that steps further than this, or half as far back, follows a cut or the wrap of the clock. */
const LONGEST_STEP = 2 * PCR_HZ;
/** After so many pictures without a header in their first packet, the decoder is left to find one. */
const MOST_SKIPPED_PICTURES = 300;

/** Whole packets of any size, as copies of 188 bytes, without those that are scrambled. */
function clearPackets(bytes: Buffer): Buffer {
  for (const { size, prefix } of PACKET_FORMATS) {
    if (bytes.length % size !== 0) continue;
    const clear = Buffer.allocUnsafe(bytes.length);
    let at = prefix;
    let length = 0;
    for (; bytes[at] === SYNC_BYTE; at += size)
      if (!(bytes[at + 3] & SCRAMBLED)) length += bytes.copy(clear, length, at, at + PACKET_SIZE);
    if (at >= bytes.length) return clear.subarray(0, length);
  }
  return Buffer.alloc(0);
}

const pesIn = (packet: Buffer): Pes | undefined =>
  packet[1] & PAYLOAD_UNIT_START ? parsePes(payloadOf(packet, 0)) : undefined;

/** Splits a service in two. ffmpeg gets the video from a key frame on, and one audio track. The captions bypass it. */
export class TranscoderInput {
  /** The clock has jumped or a codec has changed, which neither ffmpeg nor a browser can follow. Nothing more comes. */
  isBroken = false;
  /** The streams of the tidied service's PMT. */
  streams: PmtStream[] = [];
  private readonly tidier: Tidier;
  private readonly demux = new Demux({
    wantsSections: (pid, tableId) => pid === FixedPid.pmt && tableId === TableId.pmt,
    onSection: (_pid, { body }) => this.feedStreams(parsePmt(body)?.streams ?? []),
  });
  private hasStarted = false;
  private skippedPictures = 0;
  private audioTime: number | undefined;

  constructor(
    serviceId: number,
    private readonly audioPid: number,
  ) {
    this.tidier = new Tidier(serviceId);
  }

  feed(bytes: Buffer): { media: Buffer; text: Buffer[] } {
    const media: Buffer[] = [];
    const text: Buffer[] = [];
    for (const packet of splitBytes(this.tidier.feed(clearPackets(bytes), PACKET_FORMATS[0]), PACKET_SIZE)) {
      const pid = this.demux.feed(packet, 0);
      if (pid === this.audioPid && this.hasStarted) this.feedAudio(packet);
      if (this.isBroken) break;
      if (pid === FixedPid.captions || pid === FixedPid.superimposed) text.push(Buffer.from(packet));
      if (pid !== FixedPid.video && pid !== this.audioPid) continue;
      if (!this.hasStarted && this.canStartAt(pid, packet)) {
        this.hasStarted = true;
        media.push(...this.tables());
      }
      if (this.hasStarted) media.push(packet);
    }
    return { media: Buffer.concat(media), text };
  }

  private mediaOf(streams: PmtStream[]): PmtStream[] {
    return streams.filter(({ pid }) => pid === FixedPid.video || pid === this.audioPid);
  }

  private feedStreams(streams: PmtStream[]): void {
    const codecs = (all: PmtStream[]): string =>
      String(this.mediaOf(all).map(({ streamType }) => streamType));
    if (this.hasStarted && codecs(streams) !== codecs(this.streams)) this.isBroken = true;
    else this.streams = streams;
  }

  private feedAudio(packet: Buffer): void {
    const time = pesIn(packet)?.pts;
    if (time === undefined) return;
    const step = time - (this.audioTime ?? time);
    if (step > LONGEST_STEP || step < -LONGEST_STEP / 2) this.isBroken = true;
    this.audioTime = time;
  }

  private canStartAt(pid: number, packet: Buffer): boolean {
    const pes = pesIn(packet);
    const first = this.mediaOf(this.streams).at(0);
    if (!pes || pid !== first?.pid) return false;
    return (
      pid !== FixedPid.video ||
      startsSequence(first.streamType, pes.data) ||
      ++this.skippedPictures > MOST_SKIPPED_PICTURES
    );
  }

  /** The PAT and PMT for ffmpeg. They list nothing that ffmpeg would wait for in vain, and no descriptor that could choose another decoder. */
  private tables(): Buffer[] {
    const packetizer = new Packetizer();
    const table = (pid: number, tableId: number, body: Buffer): Buffer[] =>
      packetizer.packetize(pid, buildSection({ tableId, tableIdExtension: 1, body }));
    const streams = this.mediaOf(this.streams).map((stream) => ({ ...stream, descriptors: [] }));
    return [
      ...table(PAT_PID, TableId.pat, buildPat([{ programNumber: 1, pid: FixedPid.pmt }])),
      ...table(FixedPid.pmt, TableId.pmt, buildPmt({ pcrPid: NULL_PID, descriptors: [], streams })),
    ];
  }
}
