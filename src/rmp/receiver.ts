import { formatDayOf } from '../util/broadcast-time.js';
import { asError } from '../util/errors.js';
import type { KeySourceOptions, KeyProvider, KeySource } from '../keys/key-source.js';
import { devicesOf } from './emm.js';
import { RmpKeys, textOf } from './rmp-keys.js';
import { messageIdOf, type RmpState } from './state.js';
import type { RmpSuite } from './suite.js';
import type { HeldFile } from '../config/state-file.js';

/** What an RMP receiver holds, without its keys. IDs are 16 hex digits. */
export interface RmpStatus {
  /** The device ID of its model. */
  modelId: string;
  /** The device ID of its maker. */
  makerId: string;
  /** The designated ID if there is one, and else the individual ID (STD-B25 Part 3, 2.2.1). */
  messageId: string;
  /** Whether `messageId` is a designated ID. */
  isDesignated: boolean;
  /** What EMMs have brought, for each transport stream. */
  stations: {
    /** The stream that the station broadcasts. */
    transportStreamId: number;
    /** The ID of its RMP broadcaster group. */
    group: number;
    /** That of the last numbered EMM that was taken. */
    updateNumber: number;
    /** The IDs that it takes this station's EMMs for. */
    deviceIds: string[];
    /** The work keys that it holds for an ECM-F0. */
    f0WorkKeyIds: number[];
    /** The work keys that it holds for an ECM-F1. */
    f1WorkKeyIds: number[];
    /** Whether the station has revoked this receiver. */
    revoked: boolean;
    /** The text that came with the revocation. */
    notice: string;
  }[];
  /** The automatic messages that it has been told to show. */
  messages: {
    /** The ID of the RMP broadcaster group that sent it. */
    group: number;
    /** The number of the common text that goes before `text`, or 0 for none. */
    presetNumber: number;
    /** The part of the message that is for this receiver. */
    text: string;
    /** The last day on which it is shown. */
    expires: string;
  }[];
}

/** A card-less receiver of STD-B25 Part 3, for test streams. Give it to any number of jobs as `keys`. */
export class RmpReceiver implements KeyProvider {
  /** The part of STD-B25 that it follows. */
  readonly part = 3;
  /** @internal Grows with each change. */
  revision = 0;
  /** @internal Never rejects. */
  saving = Promise.resolve();
  private lastKept: string;
  private failure: Error | undefined;

  /** @internal */
  constructor(
    /** @internal Call `keepChanges` after changing it. */
    readonly state: RmpState,
    /** @internal */
    readonly suite: RmpSuite,
    private readonly now: () => Date,
    private readonly file?: HeldFile<RmpState>,
  ) {
    this.lastKept = JSON.stringify(state);
  }

  /** @internal */
  get today(): string {
    return formatDayOf(this.now());
  }

  /** @internal */
  keySource(options: KeySourceOptions): KeySource {
    return new RmpKeys(this, options);
  }

  /** @internal Returns whether there were any. Unnumbered EMMs are taken every second, and mostly change nothing. */
  keepChanges(): boolean {
    const kept = JSON.stringify(this.state);
    if (kept === this.lastKept) return false;
    this.lastKept = kept;
    const revision = ++this.revision;
    this.saving = this.saving.then(async () => {
      if (revision === this.revision)
        this.failure = await this.file?.write(this.state).then(() => undefined, asError);
    });
    return true;
  }

  /** What it holds now, without its keys. */
  status(): RmpStatus {
    const { state } = this;
    const idsOf = (keys: { id: number }[]): number[] => [...new Set(keys.map(({ id }) => id))];
    return {
      modelId: state.model,
      makerId: state.maker,
      messageId: messageIdOf(state) ?? '',
      isDesignated: state.designatedId !== undefined,
      stations: state.stations.map((station) => ({
        transportStreamId: station.transportStreamId,
        group: station.group,
        updateNumber: station.updateNumber,
        deviceIds: devicesOf(state, station).map(({ id }) => id),
        f0WorkKeyIds: idsOf(station.f0),
        f1WorkKeyIds: idsOf(station.f1),
        revoked: station.revoked,
        notice: textOf(station.notice),
      })),
      messages: state.groups.flatMap(({ group, display }) =>
        display
          ? [
              {
                group,
                presetNumber: display.presetNumber,
                text: textOf(display.extra),
                expires: display.expires,
              },
            ]
          : [],
      ),
    };
  }

  /** Lets go of its file. Rejects with a DirdError if the last change could not be saved. */
  async close(): Promise<void> {
    await this.saving;
    await this.file?.unlock();
    if (this.failure) throw this.failure;
  }
}
