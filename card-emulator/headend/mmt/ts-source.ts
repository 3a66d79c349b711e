import { DirdError } from '../../../src/util/errors.js';
import { parseSection } from '../../../src/mpegts/section.js';
import { pidOf } from '../../../src/mpegts/packet.js';
import { SectionReader } from '../../../src/mpegts/section-reader.js';
import { firstIn } from '../../../src/tables/descriptor-table.js';
import { ProgramTables, TABLE_WAIT_PACKETS } from '../../../src/mpegts/program-tables.js';
import { NULL_PID, SCRAMBLED, TRANSPORT_ERROR, TableId } from '../../../src/mpegts/constants.js';
import { type PmtStream } from '../../../src/mpegts/psi.js';
import { alreadyScrambled } from '../scrambler.js';
import { ADTS, LOAS, type AacSyntax } from './aac.js';
import { noHevc } from './refusals.js';
import { SourceGuide } from './source-guide.js';
import { Timeline } from './timeline.js';
import { TrackReader } from './track-reader.js';
import type { AccessUnit, Track } from './track.js';

const HEVC = 0x24;
const SOUND_SYNTAX: Partial<Record<number, AacSyntax>> = { 0x0f: ADTS, 0x11: LOAS };
/** The packet ids of assets run from 0xF100 to 0xFEFF, with 0x100 for each service. */
const SERVICE_LIMIT = 14;
const TRACKS_OF_A_KIND = 16;
/** SDT, EIT and TOT */
const SI_PIDS = [0x11, 0x12, 0x14];

/** Reads the services of a transport stream that have HEVC, as tracks of access units. */
export class TsSource {
  /** It only grows. */
  readonly tracks: Track[] = [];
  readonly guide = new SourceGuide();
  /** The streams that are neither HEVC nor the AAC that goes with it. */
  readonly leftOutPids = new Set<number>();
  private readonly timeline = new Timeline();
  private readonly tables = new ProgramTables();
  private readonly sections = new SectionReader(
    (pid, tableId) => tableId <= TableId.pmt || SI_PIDS.includes(pid),
    (pid, bytes) => this.feedSection(pid, bytes),
  );
  private readonly serviceIds: number[] = [];
  private readonly readers = new Map<string, TrackReader>();
  private readonly readersOfPid = new Map<number, TrackReader[]>();
  private packetsWithoutTracks = 0;
  private hasPicture = false;

  constructor(private readonly onUnit: (track: Track, unit: AccessUnit) => void) {}

  push(packet: Buffer): void {
    const pid = pidOf(packet, 0);
    if (packet[1] & TRANSPORT_ERROR || pid === NULL_PID) return;
    const readers = this.readersOfPid.get(pid);
    if (packet[3] & SCRAMBLED) {
      if (readers) throw alreadyScrambled();
    } else if (readers) for (const reader of readers) reader.push(packet);
    else this.sections.push(packet, 0, pid);
    const hasOnlyOthers = this.tracks.length === 0 && this.leftOutPids.size > 0;
    if (hasOnlyOthers && (this.tables.complete || ++this.packetsWithoutTracks > TABLE_WAIT_PACKETS))
      throw noHevc();
  }

  end(): void {
    for (const reader of this.readers.values()) reader.finish();
    if (this.tracks.length === 0) throw noHevc();
    if (!this.hasPicture)
      throw new DirdError('The HEVC has no key frame with its parameter sets. Give a longer recording.');
  }

  private feedSection(pid: number, bytes: Buffer): void {
    if (SI_PIDS.includes(pid)) this.guide.see(bytes, this.timeline.latest);
    const section = parseSection(bytes);
    if (section && this.tables.accept(pid, section)) this.update();
  }

  private update(): void {
    for (const track of this.tracks) track.isListed = false;
    this.readersOfPid.clear();
    for (const { serviceId, pmt } of this.tables.services) {
      const hasHevc = pmt?.streams.some(({ streamType }) => streamType === HEVC);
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
    reader.syntax = SOUND_SYNTAX[streamType];
    this.readersOfPid.set(pid, [...(this.readersOfPid.get(pid) ?? []), reader]);
  }

  private readerOf(serviceId: number, { pid, streamType }: PmtStream): TrackReader | undefined {
    if (streamType !== HEVC && !SOUND_SYNTAX[streamType]) return undefined;
    const kind = streamType === HEVC ? 'video' : 'audio';
    const name = `${serviceId} ${kind} ${pid}`;
    if (this.readers.has(name)) return this.readers.get(name);
    if (!this.serviceIds.includes(serviceId) && this.serviceIds.push(serviceId) > SERVICE_LIMIT)
      throw new DirdError(
        'MMT/TLV has room for 14 services here. Keep fewer with "dird descramble --service".',
      );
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
    const reader = new TrackReader(track, this.timeline, (_, unit) => {
      this.hasPicture ||= kind === 'video';
      this.onUnit(track, unit);
    });
    this.tracks.push(track);
    this.readers.set(name, reader);
    return reader;
  }
}
