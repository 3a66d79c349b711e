import { message } from '../../../src/messages/message.js';
import { DirdError } from '../../../src/util/errors.js';
import { Demux } from '../../../src/mpegts/demux.js';
import { pidOf } from '../../../src/mpegts/packet.js';
import type { PesAssembler } from '../../../src/mpegts/pes.js';
import { firstIn } from '../../../src/tables/descriptor-table.js';
import { TABLE_WAIT_PACKETS } from '../../../src/mpegts/program-tables.js';
import {
  EIT_PID,
  NULL_PID,
  SDT_PID,
  StreamType,
  TOT_PID,
  TRANSPORT_ERROR,
} from '../../../src/mpegts/constants.js';
import { type PmtStream } from '../../../src/mpegts/psi.js';
import { alreadyScrambled } from '../scrambler.js';
import { ADTS, LOAS, type AacSyntax } from './aac.js';
import { SourceGuide } from './source-guide.js';
import { Timeline } from './timeline.js';
import { TrackReader } from './track-reader.js';
import type { AccessUnit, Track } from './track.js';

const AUDIO_SYNTAX: Partial<Record<number, AacSyntax>> = { [StreamType.adts]: ADTS, [StreamType.latm]: LOAS };
/** The packet ids of assets run from 0xF100 to 0xFEFF, with 0x100 for each service. */
const SERVICE_LIMIT = 14;
const TRACKS_OF_A_KIND = 16;
const SI_PIDS = [SDT_PID, EIT_PID, TOT_PID];

/** Reads the services of a transport stream that have HEVC, as tracks of access units. */
export class TsSource {
  /** Tracks are added, and never removed. */
  readonly tracks: Track[] = [];
  readonly guide = new SourceGuide();
  /** The streams that are neither HEVC nor the AAC that goes with it. */
  readonly leftOutPids = new Set<number>();
  private readonly timeline = new Timeline();
  private readonly demux: Demux = new Demux({
    wantsSections: (pid) => SI_PIDS.includes(pid),
    onSection: (pid, section) => {
      if (SI_PIDS.includes(pid)) this.guide.feedSection(section, this.timeline.latest);
    },
    onShortSection: (pid, bytes) => {
      if (SI_PIDS.includes(pid)) this.guide.feedShortSection(bytes, this.timeline.latest);
    },
    onTables: () => this.update(),
    pesAssemblersOf: (pid) => this.assemblersOfPid.get(pid),
    onScrambled: (pid) => {
      if (this.assemblersOfPid.has(pid)) throw alreadyScrambled();
    },
  });
  private readonly serviceIds: number[] = [];
  private readonly readers = new Map<string, TrackReader>();
  private readonly assemblersOfPid = new Map<number, PesAssembler[]>();
  private packetsWithoutTracks = 0;
  private hasVideo = false;

  constructor(private readonly onUnit: (track: Track, unit: AccessUnit) => void) {}

  feed(packet: Buffer): void {
    const pid = pidOf(packet, 0);
    if (packet[1] & TRANSPORT_ERROR || pid === NULL_PID) return;
    this.demux.feed(packet, 0);
    const hasOnlyOthers = this.tracks.length === 0 && this.leftOutPids.size > 0;
    if (hasOnlyOthers && (this.demux.tables.complete || ++this.packetsWithoutTracks > TABLE_WAIT_PACKETS))
      throw new DirdError(message('noHevcForMmt'));
  }

  end(): void {
    for (const reader of this.readers.values()) reader.assembler.flush();
    if (this.tracks.length === 0) throw new DirdError(message('noHevcForMmt'));
    if (!this.hasVideo) throw new DirdError(message('noHevcKeyFrame'));
  }

  private update(): void {
    for (const track of this.tracks) track.isListed = false;
    this.assemblersOfPid.clear();
    for (const { serviceId, pmt } of this.demux.tables.services) {
      const hasHevc = pmt?.streams.some(({ streamType }) => streamType === StreamType.hevc);
      for (const stream of pmt?.streams ?? []) {
        const reader = hasHevc ? this.readerOf(serviceId, stream) : undefined;
        if (!reader) this.leftOutPids.add(stream.pid);
        else if (!reader.track.isListed) this.list(reader, stream);
      }
    }
  }

  private list(reader: TrackReader, { pid, streamType, descriptors }: PmtStream): void {
    const languages = firstIn('languages', descriptors)?.languages.map(({ language }) => language) ?? [];
    Object.assign(reader.track, { isListed: true, languages });
    reader.syntax = AUDIO_SYNTAX[streamType];
    this.assemblersOfPid.set(pid, [...(this.assemblersOfPid.get(pid) ?? []), reader.assembler]);
  }

  private readerOf(serviceId: number, { pid, streamType }: PmtStream): TrackReader | undefined {
    if (streamType !== StreamType.hevc && !AUDIO_SYNTAX[streamType]) return undefined;
    const kind = streamType === StreamType.hevc ? 'video' : 'audio';
    const name = `${serviceId} ${kind} ${pid}`;
    if (this.readers.has(name)) return this.readers.get(name);
    if (!this.serviceIds.includes(serviceId) && this.serviceIds.push(serviceId) > SERVICE_LIMIT)
      throw new DirdError(message('tooManyServicesForMmt', { limit: SERVICE_LIMIT }));
    const index = this.tracks.filter((each) => each.serviceId === serviceId && each.kind === kind).length;
    if (index >= TRACKS_OF_A_KIND) return undefined;
    const track: Track = {
      serviceId,
      serviceIndex: this.serviceIds.indexOf(serviceId),
      kind,
      componentTag: (kind === 'audio' ? TRACKS_OF_A_KIND : 0) + index,
      isListed: false,
      languages: [],
    };
    const reader = new TrackReader(track, this.timeline, (unit) => {
      this.hasVideo ||= kind === 'video';
      this.onUnit(track, unit);
    });
    this.tracks.push(track);
    this.readers.set(name, reader);
    return reader;
  }
}
