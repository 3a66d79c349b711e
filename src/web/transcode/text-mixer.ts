import { splitBytes } from '../../util/bytes.js';
import { Demux } from '../../mpegts/demux.js';
import { FixedPid } from '../../remux/tidy/fixed-pmt.js';
import { buildSection, type Section } from '../../mpegts/section.js';
import { pidOf } from '../../mpegts/packet.js';
import { Packetizer } from '../../mpegts/mux.js';
import { PACKET_SIZE, PAYLOAD_UNIT_START, TableId } from '../../mpegts/constants.js';
import { buildPmt, parsePmt, type PmtStream } from '../../mpegts/psi.js';

/** mpegts.js drops text that comes before it has begun to play, which it has after this many frames of audio. */
const LEAD_IN = 8;
const MOST_HELD_PACKETS = 4096;
const TEXT_PIDS: number[] = [FixedPid.captions, FixedPid.superimposed];

/**
 * Puts captions and superimposed text into ffmpeg's output as they were broadcast.
 * ffmpeg itself would hold the video back for so sparse a stream, and rewrite text that has no time stamp.
 */
export class TextMixer {
  private readonly packetizer = new Packetizer();
  private readonly demux = new Demux({
    wantsSections: (_pid, tableId) => tableId === TableId.pmt,
    onSection: (_pid, section) => this.feedPmt(section),
  });
  private output: Buffer[] = [];
  private held: Buffer[] = [];
  private rest: Buffer = Buffer.alloc(0);
  private readonly frames = { audio: 0, video: 0 };
  private hasVideo = false;

  constructor(private readonly sourceStreams: () => PmtStream[]) {}

  addText(packets: Buffer[]): void {
    if (packets.length > 0) this.held = this.held.concat(packets).slice(-MOST_HELD_PACKETS);
  }

  /** Takes ffmpeg's output in pieces of any size. */
  mix(chunk: Buffer): Buffer {
    const bytes = Buffer.concat([this.rest, chunk]);
    const whole = bytes.length - (bytes.length % PACKET_SIZE);
    this.rest = bytes.subarray(whole);
    const { frames } = this;
    const isPlaying = frames.audio > LEAD_IN && (!this.hasVideo || frames.video > LEAD_IN);
    this.output = isPlaying ? this.held.splice(0) : [];
    for (const packet of splitBytes(bytes.subarray(0, whole), PACKET_SIZE)) {
      const pid = pidOf(packet, 0);
      if (pid === FixedPid.pmt) this.demux.feed(packet, 0);
      else this.output.push(packet);
      if (!(packet[1] & PAYLOAD_UNIT_START)) continue;
      if (pid === FixedPid.mainAudio) frames.audio++;
      if (pid === FixedPid.video) frames.video++;
    }
    return Buffer.concat(this.output);
  }

  private feedPmt({ tableId, tableIdExtension, body }: Section): void {
    const pmt = parsePmt(body);
    if (!pmt) return;
    this.hasVideo = pmt.streams.some(({ pid }) => pid === FixedPid.video);
    const streams = [...pmt.streams, ...this.sourceStreams().filter(({ pid }) => TEXT_PIDS.includes(pid))];
    const section = buildSection({ tableId, tableIdExtension, body: buildPmt({ ...pmt, streams }) });
    this.output.push(...this.packetizer.packetize(FixedPid.pmt, section));
  }
}
