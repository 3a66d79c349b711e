import type { PacketFormat } from '../../mpegts/framing.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import { buildSection, type Section } from '../../mpegts/section.js';
import { PACKET_FORMATS, pcrOf, pidOf } from '../../mpegts/packet.js';
import { Packetizer, copyPcr } from '../../mpegts/mux.js';
import { buildPat, buildPmt, parsePat, parsePmt, type Pmt } from '../../mpegts/psi.js';
import { Backlog } from '../backlog.js';
import { componentsOf } from '../components.js';
import { PacketCollector } from '../select/packet-collector.js';
import {
  CAT_PID,
  LAST_SI_PID,
  NULL_PID,
  PACKET_SIZE,
  PAT_PID,
  PAYLOAD_UNIT_START,
  TRANSPORT_ERROR,
  TableId,
} from '../../mpegts/constants.js';
import { storedLike } from '../select/stage.js';
import { AudioTrack } from './audio-track.js';
import { CaptionTrack } from './caption-track.js';
import { FixedPid, ROLES, fixedPmt } from './fixed-pmt.js';
import { ClockFollower } from '../../mpegts/clock.js';
import { Demux } from '../../mpegts/demux.js';
import { PesTrack } from './pes-track.js';
import { type PacketWriter, type Track } from './track.js';
import { VideoTrack } from './video-track.js';

/** Gives one descrambled service fixed PIDs, and the same streams from start to end. */
export class Tidier {
  private readonly demux = new Demux({
    wantsSections: (_pid, tableId) => tableId <= TableId.pmt,
    onSection: (pid, section) => this.feedSection(pid, section),
  });
  private readonly output = new PacketCollector();
  private readonly backlog = new Backlog();
  private readonly packetizer = new Packetizer();
  /** The input's latest packet, whose time stamp or trailer is given to those that are added or were held. */
  private readonly latest = { bytes: Buffer.alloc(0) as Buffer, start: 0, format: PACKET_FORMATS[0] };
  private readonly write: PacketWriter = (bytes, at) => {
    const { bytes: latestBytes, start, format } = this.latest;
    if (format.size === PACKET_SIZE || (bytes === latestBytes && at === start + format.prefix))
      this.output.add(bytes, at - format.prefix, format);
    else
      this.output.add(
        storedLike(bytes.subarray(at, at + PACKET_SIZE), latestBytes, start, format),
        0,
        format,
      );
  };
  private readonly tracks = {
    video: new VideoTrack(FixedPid.video, this.write),
    mainAudio: new AudioTrack(FixedPid.mainAudio, this.write),
    secondAudio: new AudioTrack(FixedPid.secondAudio, this.write),
    captions: new CaptionTrack(FixedPid.captions, this.write),
    superimposed: new PesTrack(FixedPid.superimposed, this.write),
  };
  private readonly audio = [this.tracks.mainAudio, this.tracks.secondAudio];
  private readonly routes = new Map<number, Track>();
  private sourcePat: Section | undefined;
  private source: { body: Buffer; pcrPid: number } | undefined;
  private pmt: { fields: Pmt; body: Buffer; version: number } | undefined;
  private pat: Buffer | undefined;
  private due: 'pat' | 'pmt' | undefined;
  private readonly clock = new ClockFollower();

  constructor(private readonly serviceId: number) {
    this.audio.forEach((track, index) => {
      track.onAudio = (pts, format) => {
        this.audio[1 - index].startLike(pts, format);
        if (this.source?.pcrPid === NULL_PID && index === 0) this.feedClock(pts);
      };
    });
  }

  /** Takes whole packets, whose memory it keeps and changes, and returns what can go out. */
  feed(bytes: Buffer, format: PacketFormat): Buffer {
    for (let start = 0; start + format.size <= bytes.length; start += format.size)
      this.feedPacket(bytes, start, format);
    return this.output.take();
  }

  /** Returns the rest, with which both audio tracks end together. */
  end(): Buffer {
    for (const role of ROLES) this.tracks[role].interrupt();
    this.alignAudioEnds();
    return this.output.take();
  }

  private feedPacket(bytes: Buffer, start: number, format: PacketFormat): void {
    this.moveTo(bytes, start, format);
    const at = start + format.prefix;
    const pid = pidOf(bytes, at);
    // Nearly all packets are the middle of a PES, and leaving them out of the demux saves time.
    if (bytes[at + 1] & PAYLOAD_UNIT_START || this.demux.isReading(pid)) this.demux.feed(bytes, at);
    // The only null packet that comes this far is the one that keeps a server's connection to live input alive.
    if (pid === NULL_PID) this.output.add(bytes, start, format);
    else if (this.pat) this.pass(bytes, start, format);
    else {
      this.backlog.add(bytes, start, format);
      if (this.pmt) this.backlog.release(this.pass);
    }
  }

  private readonly pass: PacketHandler = (bytes, start, format) => {
    this.moveTo(bytes, start, format);
    if (this.due && this.pmt) this.sendTables(this.pmt);
    const at = start + format.prefix;
    const pid = pidOf(bytes, at);
    const track = this.routes.get(pid);
    const pcr =
      pid === this.source?.pcrPid && !(bytes[at + 1] & TRANSPORT_ERROR) ? pcrOf(bytes, at) : undefined;
    if (track) track.feed(bytes, at);
    else if (pid > CAT_PID && pid <= LAST_SI_PID) this.write(bytes, at);
    if (pcr === undefined) return;
    const { video } = this.tracks;
    const isPcrOnVideo = this.pmt?.fields.pcrPid === FixedPid.video;
    if (!isPcrOnVideo || track !== video || !video.isPassing) this.sendPcr(bytes, at, isPcrOnVideo);
    this.feedClock(pcr);
  };

  private moveTo(bytes: Buffer, start: number, format: PacketFormat): void {
    this.latest.bytes = bytes;
    this.latest.start = start;
    this.latest.format = format;
  }

  private feedSection(pid: number, section: Section): void {
    const { tableId, tableIdExtension, current, body } = section;
    if (current && pid === PAT_PID && tableId === TableId.pat) {
      this.sourcePat = section;
      this.due = 'pat';
    }
    if (!current || tableId !== TableId.pmt || tableIdExtension !== this.serviceId) return;
    const changed = this.source?.body.equals(body) ? undefined : parsePmt(body);
    if (changed) {
      this.source = { body, pcrPid: changed.pcrPid };
      this.follow(changed);
    }
    this.due = 'pmt';
  }

  private follow(source: Pmt): void {
    const components = componentsOf(source);
    this.routes.clear();
    for (const role of ROLES) {
      const track = this.tracks[role];
      const stream = components[role];
      const isOwn = stream !== undefined && !this.routes.has(stream.pid);
      track.follow(isOwn ? stream : undefined);
      if (isOwn) this.routes.set(stream.pid, track);
    }
    const fields = fixedPmt(source, this.pmt?.fields);
    const body = buildPmt(fields);
    if (!this.pmt?.body.equals(body)) this.pmt = { fields, body, version: (this.pmt?.version ?? -1) + 1 };
  }

  /** The PAT and the PMT go out as often as those of the input come. One-seg has no PAT, and gets one with each PMT. */
  private sendTables({ body, version }: { body: Buffer; version: number }): void {
    if (!this.pat || this.due === 'pat' || !this.sourcePat)
      this.sendSection(PAT_PID, (this.pat ??= this.buildPat()));
    if (this.due === 'pmt')
      this.sendSection(
        FixedPid.pmt,
        buildSection({ tableId: TableId.pmt, tableIdExtension: this.serviceId, version, body }),
      );
    this.due = undefined;
  }

  private sendSection(pid: number, section: Buffer): void {
    for (const packet of this.packetizer.packetize(pid, section)) this.write(packet, 0);
  }

  private buildPat(): Buffer {
    const { tableIdExtension = 0, body } = this.sourcePat ?? {};
    const network = (body ? parsePat(body) : []).filter(
      ({ programNumber, pid }) => programNumber === 0 && pid <= LAST_SI_PID,
    );
    const entries = [...network, { programNumber: this.serviceId, pid: FixedPid.pmt }];
    return buildSection({ tableId: TableId.pat, tableIdExtension, body: buildPat(entries) });
  }

  /** Sends the PCR in a packet without a payload, in which the counter does not advance (ISO/IEC 13818-1 2.4.3.3). */
  private sendPcr(bytes: Buffer, at: number, isPcrOnVideo: boolean): void {
    const packet = copyPcr(FixedPid.pcr, bytes, at);
    if (isPcrOnVideo) this.tracks.video.send(packet, 0, 0);
    else this.write(packet, 0);
  }

  private feedClock(now: number): void {
    const hasJumped = !this.clock.feed(now);
    if (hasJumped) this.alignAudioEnds();
    for (const track of this.audio) track.feedClock(now, hasJumped);
    this.tracks.captions.feedClock(now, hasJumped);
  }

  /** Adds silence to the audio track that is behind the other. */
  private alignAudioEnds(): void {
    for (const { endTime } of this.audio)
      for (const track of this.audio) if (endTime !== undefined) track.fillTo(endTime);
  }
}
