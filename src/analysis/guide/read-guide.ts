import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Input } from '../../io/input.js';
import type { Job, JobOptions, RunOptions } from '../../io/job.js';
import { someRecordingsAt } from '../../io/recordings.js';
import { message } from '../../messages/message.js';
import { notify } from '../../messages/notice.js';
import { GUIDE_WEIGHT_LIMIT, ServiceInformation } from '../../tables/si/service-information.js';
import { systemClock } from '../../util/clock.js';
import { DirdError, StoppedError, UsageError, detailOf } from '../../util/errors.js';
import { analyseFile, checkRegion, plainJson, type RegionOption } from '../analyse-file.js';
import { inBroadcastOrder } from './broadcast-order.js';
import { guideReader, guideServices, isGuideComplete, type GuideService } from './guide.js';
import type { GuideProgramme } from './programme.js';

const DEFAULT_TIMEOUT_SECONDS = 600;
/** A table that nothing announces has this long to turn up: the SDT and the present programme come more often. */
const SETTLING_MS = 3000;
/** So many programmes are decoded in a few milliseconds. Then the event loop gets its turn. */
const PROGRAMMES_A_TURN = 100;

/** How to read a programme guide. `onProgress` counts the bytes of the input that is being read. */
export interface GuideOptions extends JobOptions, RegionOption {
  /** How many seconds to wait for the whole schedule on each live input. The default is 600. */
  timeout?: number;
}

type CollectOptions = GuideOptions & Pick<RunOptions<void>, 'keepsPartialReport'>;

/** Live input has no end, so it is read until the schedule is complete or the time is up. */
function guideJob(input: Input, information: ServiceInformation, options: GuideOptions): Job<void> {
  const { timeout: seconds = DEFAULT_TIMEOUT_SECONDS } = options;
  const reader = guideReader(information);
  const started = systemClock.now();
  let lastChange = { changes: information.changes, time: Infinity };
  const isEnough = (): boolean => {
    const now = systemClock.now();
    if (information.isFull) return true;
    if (!input.isLive || input.isStopped) return false;
    if (information.changes !== lastChange.changes) lastChange = { changes: information.changes, time: now };
    if (now - started < seconds * 1000)
      return now - lastChange.time >= SETTLING_MS && isGuideComplete(information);
    if (!isGuideComplete(information))
      notify(options, message('scheduleIncomplete', { name: input.name, seconds }));
    return true;
  };
  return {
    bytesRead: () => reader.bytesRead,
    readAll: () =>
      reader.readAll(input, () => {
        if (isEnough()) input.stop();
      }),
    end() {
      try {
        reader.end();
      } catch (error) {
        if (!(error instanceof DirdError)) throw error;
        throw new DirdError(message('labelled', { label: input.name, text: detailOf(error) }));
      }
    },
  };
}

/**
 * Reads the tables of all inputs. An input that fails costs only its own programmes, and goes to `onFailure`.
 * The result is undefined if every input has failed and none has given a programme.
 */
export async function collectGuide(
  named: readonly string[],
  options: CollectOptions,
  onFailure: (error: DirdError) => void,
): Promise<GuideService[] | undefined> {
  const { region, signal, keepsPartialReport } = options;
  const paths = someRecordingsAt(named).map(({ path }) => path);
  const information = new ServiceInformation({ isAcrossStreams: true, region });
  let failures = 0;
  for (const path of await inBroadcastOrder(paths, signal)) {
    if (information.isFull) break;
    if (signal?.aborted) {
      if (keepsPartialReport) break;
      throw new StoppedError(message('stoppedWithInputsLeft'));
    }
    const start = (input: Input): Job<void> => guideJob(input, information, options);
    await analyseFile(path, start, { ...options, onCut: onFailure }).catch((error: unknown) => {
      if (!(error instanceof DirdError) || (error instanceof StoppedError && !keepsPartialReport))
        throw error;
      onFailure(error);
      failures++;
    });
  }
  if (information.isFull)
    onFailure(new DirdError(message('guideFull', { megabytes: GUIDE_WEIGHT_LIMIT / 1e6 })));
  const services = guideServices(information);
  if (failures === paths.length && services.length === 0) return undefined;
  if (services.length === 0 && !information.isFull) notify(options, message('guideEmpty'));
  if (information.hasForgotten) notify(options, message('guideLacksServices'));
  return services;
}

/**
 * Gives the programmes that one or more streams list, as `dird guide --json` does: by service, and then by start. It
 * needs no card. A path may be a file, a folder of recordings, a pipe, an http: or https: URL, or `-` for standard
 * input. Where recordings differ, the newest counts. Live input is read until its schedule is complete, `timeout` has
 * passed, or `signal` stops it. An input that fails or is cut off costs only the programmes that it would have given,
 * and `onNotice` is told. Rejects with a DirdError if every input fails, or if `signal` leaves a file or a further
 * input unread.
 */
export async function readGuide(
  paths: string | readonly string[],
  options: GuideOptions = {},
): Promise<GuideProgramme[]> {
  checkRegion(options);
  if (!((options.timeout ?? DEFAULT_TIMEOUT_SECONDS) > 0)) throw new UsageError(message('badGuideTimeout'));
  const failures: DirdError[] = [];
  const services = await collectGuide([paths].flat(), options, (error) => failures.push(error));
  const rejection = services ? undefined : failures.shift();
  for (const { detail } of failures) if (detail) notify(options, detail);
  if (rejection) throw rejection;
  const programmes: GuideProgramme[] = [];
  for (const service of services ?? [])
    for (const programme of service.programmes())
      if (programmes.push(plainJson(programme)) % PROGRAMMES_A_TURN === 0) await nextTurn();
  return programmes;
}
