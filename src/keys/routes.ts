/** Which ECM PID opens which PID, read from the PMTs and the CAT. */
import { NULL_PID, StreamType } from '../mpegts/constants.js';
import {
  SCRAMBLING_DESCRIPTOR,
  caPidFor,
  caPointers,
  pidsNamedIn,
  playbackPointers,
  systemsNamedIn,
  usefulSystems,
} from '../tables/psi/ca-descriptors.js';
import type { Descriptor } from '../mpegts/descriptors.js';
import type { ProgramTables } from '../mpegts/program-tables.js';
import { carriesPes, carriesSections, type PmtStream } from '../mpegts/psi.js';
import { Reasons, type Reason } from './reasons.js';

/** What the tables in force say about one CA system. */
export interface Routes {
  /** For each listed PID its ECM PID, or why it has none. */
  streams: Map<number, number | Reason>;
  /** For each PID, the cipher number that a descriptor gives it. */
  ciphers: Map<number, number>;
  /** The PIDs that carry sections and no PES. */
  sectionPids: Set<number>;
  videoAndAudioPids: Set<number>;
  ecmPids: Set<number>;
  emmPids: Set<number>;
  /** The ECM and EMM PIDs of every CA system, not only this one. */
  namedPids: Set<number>;
  /** The CA systems whose cards could be of use. */
  caSystemIds: number[];
  /** Whether every PMT that the PAT lists has come. */
  complete: boolean;
}

export const NO_ROUTES: Routes = {
  streams: new Map(),
  ciphers: new Map(),
  sectionPids: new Set(),
  videoAndAudioPids: new Set(),
  ecmPids: new Set(),
  emmPids: new Set(),
  namedPids: new Set(),
  caSystemIds: [],
  complete: false,
};

const isVideoOrAudio = (stream: PmtStream): boolean =>
  carriesPes(stream) && stream.streamType !== StreamType.privatePes;

/** A descriptor on a stream overrides the programme's, and PID 0x1FFF there means no ECM. */
export function routesOf(tables: ProgramTables, caSystemId: number, isPlayback = false): Routes {
  const pidFor = (descriptors: Descriptor[]): number | undefined =>
    playbackPointers(descriptors).find((pointer) => isPlayback && pointer.caSystemId === caSystemId)?.pid ??
    caPidFor(descriptors, caSystemId);
  const streams = new Map<number, number | Reason>();
  const ciphers = new Map<number, number>();
  const ecmPids = new Set<number>();
  const { catDescriptors } = tables;
  const pmts = tables.services.flatMap(({ pmt }) => pmt ?? []);
  for (const pmt of pmts) {
    for (const { pid, descriptors } of pmt.streams) {
      const mode = [...descriptors, ...pmt.descriptors, ...catDescriptors]
        .find(({ tag }) => tag === SCRAMBLING_DESCRIPTOR)
        ?.data.at(0);
      if (mode !== undefined && !ciphers.has(pid)) ciphers.set(pid, mode);
      const ecmPid = pidFor(descriptors) ?? pidFor(pmt.descriptors);
      if (ecmPid !== undefined && ecmPid !== NULL_PID) {
        ecmPids.add(ecmPid);
        // Services may share a stream; the first that names an ECM for it counts.
        if (typeof streams.get(pid) !== 'number') streams.set(pid, ecmPid);
      } else if (!streams.has(pid)) {
        const isForeign = ecmPid === undefined && caPointers([...descriptors, ...pmt.descriptors]).length > 0;
        streams.set(pid, isForeign ? Reasons.otherCaSystem : Reasons.notListed);
      }
    }
  }
  const pidsWhere = (test: (stream: PmtStream) => boolean): Set<number> =>
    new Set(pmts.flatMap((pmt) => pmt.streams.filter(test).map(({ pid }) => pid)));
  const emmPointers = [...caPointers(catDescriptors), ...playbackPointers(catDescriptors)].filter(
    (pointer) => pointer.caSystemId === caSystemId,
  );
  return {
    streams,
    ciphers,
    sectionPids: pidsWhere(carriesSections),
    videoAndAudioPids: pidsWhere(isVideoOrAudio),
    ecmPids,
    emmPids: new Set(emmPointers.map(({ pid }) => pid)),
    namedPids: new Set(pidsNamedIn([...tables.pmtDescriptors, ...catDescriptors])),
    caSystemIds: usefulSystems(systemsNamedIn(tables.pmtDescriptors), systemsNamedIn(catDescriptors)),
    complete: tables.complete,
  };
}
