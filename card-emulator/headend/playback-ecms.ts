/** The two ECMs that conditional playback adds to a broadcast (STD-B25 Part 2, 2.3.2.3). */
import type { z } from 'zod';
import { RecordingControl } from '../../src/card/commands.js';
import { flag, record } from '../../src/config/schema.js';
import {
  ARIB_CA_SYSTEM,
  EcmKind,
  PLAYBACK_DESCRIPTOR,
  buildCaDescriptor,
} from '../../src/tables/psi/ca-descriptors.js';
import { sealContentEcm, sealKeyEcm } from '../crypto/playback.js';
import type { EcmSystem } from './ecm-system.js';
import { CONSISTENT_GRANT, grantOf, grantShape } from './grants.js';
import { eventAt, type TypedTerms } from './terms.js';

export const playbackPlan = record({
  ...grantShape,
  /** Without it, the content key has to come by EMM. */
  keyEcm: flag.default(true),
  sharePid: flag.default(false),
}).refine(...CONSISTENT_GRANT);

type PlaybackPlan = z.output<typeof playbackPlan>;
type Programme = TypedTerms & { playback?: PlaybackPlan };

export function playbackSystem(
  unit: Programme & { events: (Programme & { at: number })[] },
  first: PlaybackPlan,
  pid: number,
  keyPid: number,
): EcmSystem {
  return {
    descriptor: buildCaDescriptor({ caSystemId: ARIB_CA_SYSTEM, pid, keyPid }, PLAYBACK_DESCRIPTOR),
    ecmsOf({ seconds, time, oddKey, evenKey }) {
      const programme = eventAt(unit.events, seconds) ?? unit;
      const { broadcaster, recording, playback = first } = programme;
      const grant = grantOf(broadcaster, playback);
      const content = {
        oddKey,
        evenKey,
        time,
        judgement: grant.judgement,
        recordingControl: RecordingControl[recording],
      };
      return [
        ...(playback.keyEcm
          ? [{ pid: keyPid, extension: EcmKind.withContentKey, body: sealKeyEcm(programme, grant) }]
          : []),
        { pid, extension: EcmKind.underContentKey, body: sealContentEcm(broadcaster, grant.id, content) },
      ];
    },
  };
}
