import { buildSection } from '../../mpegts/section.js';
import { packetIdOf } from '../../mmt/packet.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import type { Asset } from '../../mmt/messages.js';
import { PCR_HZ, TableId } from '../../mpegts/constants.js';
import { buildPmt } from '../../mpegts/psi.js';
import type { BroadcastClock } from './clock.js';
import type { MemoryBudget } from './frame-buffer.js';
import { PcrGenerator } from './pcr-generator.js';
import type { RemuxedService, RemuxedStream } from './report.js';
import { Scheduler, type TimedFrame } from './scheduler.js';
import { streamDescriptorsOf } from './si/pmt-descriptors.js';
import { MEDIA, TRACKS_OF_A_KIND, Track, mediaKindOf, type MediaKind } from './track.js';
import type { TsMux } from '../../mpegts/mux.js';

/** The first service's PIDs start at 0x100, so its PMT and PCR get the same PIDs as with `--tidy`. */
const PMT_OFFSET = 0xf0;
const PCR_OFFSET = 0xff;
const PSI_INTERVAL = PCR_HZ / 10;
const LEFT_OUT_LIMIT = 16;
/** section_length is at most 1,021 (ISO/IEC 13818-1 2.4.4.9). */
const PMT_BODY_LIMIT = 1012;

/** What the services of one output share. */
export interface Multiplex {
  readonly mux: TsMux;
  readonly clock: BroadcastClock;
  /** The memory for frames that are being put together. */
  readonly assembling: MemoryBudget;
  /** The memory for frames that wait for their times. */
  readonly waiting: MemoryBudget;
  /** Writes the PAT, then what `writePmt` writes, then any SI that has waited for them. */
  writePsi(writePmt: () => void): void;
}

/** An asset, and the number of the MMTP stream that carries it. */
export type PlacedAsset = Asset & { stream: number };

/** One service of the output: its tracks, PMT and PCR. */
export class Service {
  /** By MMTP stream. */
  readonly tracks = new Map<number, Track>();
  readonly pmtPid: number;
  readonly scheduler: Scheduler;
  private readonly pcrGenerator: PcrGenerator;
  private readonly ended = new Map<number, RemuxedStream>();
  private readonly leftOut = new Set<string>();
  private pmt = { body: Buffer.alloc(0) as Buffer, version: -1, section: Buffer.alloc(0) as Buffer };
  private psiTime = -Infinity;
  private span: [first: number, last: number] | undefined;

  constructor(
    readonly serviceId: number,
    private readonly firstPid: number,
    private readonly multiplex: Multiplex,
  ) {
    const { clock, waiting, mux } = multiplex;
    this.pmtPid = firstPid + PMT_OFFSET;
    this.scheduler = new Scheduler(clock, waiting, (frame) => this.write(frame));
    this.pcrGenerator = new PcrGenerator((time, isDiscontinuous) =>
      mux.pcr(firstPid + PCR_OFFSET, time, isDiscontinuous),
    );
  }

  get report(): RemuxedService {
    const streams = new Map(this.ended);
    for (const track of this.tracks.values()) streams.set(track.pid, this.withEarlier(track));
    return {
      serviceId: this.serviceId,
      seconds: this.span ? Math.round(((this.span[1] - this.span[0]) / PCR_HZ) * 1000) / 1000 : 0,
      streams: [...streams.values()].sort((a, b) => a.pid - b.pid),
      leftOut: [...this.leftOut],
    };
  }

  /** Takes what the MP table says now. Returns one of its times, if it has any. */
  accept(assets: readonly PlacedAsset[], descriptors: Descriptor[]): number | undefined {
    for (const [stream, track] of this.tracks)
      if (!assets.some((asset) => asset.stream === stream && mediaKindOf(asset.assetType) === track.kind))
        this.remove(stream, track);
    let time: number | undefined;
    for (const asset of assets) {
      const kind = mediaKindOf(asset.assetType);
      const track = kind && (this.tracks.get(asset.stream) ?? this.add(asset.stream, kind));
      if (track) {
        track.descriptors = streamDescriptorsOf(asset);
        time = track.timestamps.accept(asset.descriptors) ?? time;
      } else if (this.leftOut.size < LEFT_OUT_LIMIT) this.leftOut.add(asset.assetType);
    }
    this.describe(descriptors);
    return time;
  }

  end(): void {
    for (const { depacketizer } of this.tracks.values()) depacketizer.end();
    this.scheduler.release(Infinity);
  }

  /** A new track takes the lowest free PID, so that a stream keeps its PID when its packet_id changes. */
  private add(stream: number, kind: MediaKind): Track | undefined {
    const taken = [...this.tracks.values()].map(({ pid }) => pid);
    const first = this.firstPid + MEDIA[kind].firstPid;
    let pid = first;
    while (pid < first + TRACKS_OF_A_KIND && taken.includes(pid)) pid++;
    if (pid === first + TRACKS_OF_A_KIND) return undefined;
    const track = new Track(kind, pid, packetIdOf(stream), this.multiplex, (from, frame) =>
      this.scheduler.add(from, frame),
    );
    this.tracks.set(stream, track);
    return track;
  }

  private remove(stream: number, track: Track): void {
    track.depacketizer.end();
    this.scheduler.release(Infinity);
    this.ended.set(track.pid, this.withEarlier(track));
    this.tracks.delete(stream);
  }

  private withEarlier({ report }: Track): RemuxedStream {
    const earlier = this.ended.get(report.pid);
    for (const count of ['frames', 'gaps', 'dropped', 'skippedAtStart'] as const)
      report[count] += earlier?.[count] ?? 0;
    return report;
  }

  private describe(descriptors: Descriptor[]): void {
    const pcrPid = this.firstPid + PCR_OFFSET;
    const streams = [...this.tracks.values()]
      .map(({ kind, pid, descriptors }) => ({ streamType: MEDIA[kind].streamType, pid, descriptors }))
      .sort((a, b) => a.pid - b.pid);
    let body = buildPmt({ pcrPid, descriptors, streams });
    if (body.length > PMT_BODY_LIMIT)
      body = buildPmt({
        pcrPid,
        descriptors: [],
        streams: streams.map((stream) => ({ ...stream, descriptors: [] })),
      });
    if (body.equals(this.pmt.body)) return;
    const version = this.pmt.version + 1;
    const section = buildSection({ tableId: TableId.pmt, tableIdExtension: this.serviceId, version, body });
    this.pmt = { body, version, section };
    this.psiTime = -Infinity;
  }

  private write({ track, bytes, picture, dts, pts, arrival }: TimedFrame): void {
    const { multiplex } = this;
    const { mux, clock } = multiplex;
    // With the tables in front of it, a file can be cut at any picture where decoding can start.
    if (Math.abs(arrival - this.psiTime) >= PSI_INTERVAL || picture?.isRandomAccess) {
      multiplex.writePsi(() => mux.section(this.pmtPid, this.pmt.section));
      this.psiTime = arrival;
    }
    track.countWritten(dts);
    this.pcrGenerator.advance(arrival, dts, this.tracks.values());
    clock.latestPts = Math.max(clock.latestPts, pts);
    this.span = [Math.min(pts, this.span?.[0] ?? pts), Math.max(pts, this.span?.[1] ?? pts)];
    const prefix = picture && track.pictureFilter?.pass(bytes, picture);
    const { pid, kind } = track;
    const isRandomAccess = picture?.isRandomAccess ?? false;
    mux.pes({
      pid,
      streamId: MEDIA[kind].streamId,
      pts,
      dts,
      isAligned: true,
      isRandomAccess,
      prefix,
      data: bytes,
    });
  }
}
