/** What `check`, `inspect` and `guide` have in common: one pass over a TS or MMT/TLV that needs no card. */
import { addSeconds } from '../util/broadcast-time.js';
import { RunReader } from '../io/run-reader.js';
import { TLV_FORMAT } from '../mmt/packet.js';
import type { ServiceInformation } from '../tables/si/service-information.js';
import type { AnalysisListener } from './listener.js';
import { MmtpStatistics } from './mmtp-statistics.js';
import { PidStatistics } from './pid-statistics.js';

/** A time that the broadcast has told, and how long the stream had run by then. */
interface TimeSample {
  time: Date;
  seconds: number;
}

/** Counts packets, fills `information` from the tables, and relates the broadcast's time to the stream's. */
export class StreamAnalyser {
  readonly reader = new RunReader((bytes, start, end, format) => {
    this.listener.onRun?.();
    if (format !== TLV_FORMAT) return this.ts.feedRun(bytes, start, end, format);
    this.mmt ??= new MmtpStatistics(this.information, this.listener, this.feedTime);
    this.mmt.feedRun(bytes, start, end);
  });
  readonly ts: PidStatistics;
  /** Undefined unless the input is MMT/TLV. */
  mmt: MmtpStatistics | undefined;
  firstTime: TimeSample | undefined;
  lastTime: TimeSample | undefined;
  /** Time that is missing from the recording. The listener adds to it, if it wants that time counted. */
  missingSeconds = 0;

  constructor(
    readonly information: ServiceInformation,
    private readonly listener: AnalysisListener,
  ) {
    this.ts = new PidStatistics(information, listener, this.feedTime);
  }

  /** Those of the input's container. */
  get statistics(): PidStatistics | MmtpStatistics {
    return this.mmt ?? this.ts;
  }

  /** How long the stream has run so far, by its own clock. */
  get streamSeconds(): number {
    return this.statistics.seconds + this.missingSeconds;
  }

  /** When the first packet was on air. */
  get start(): Date | undefined {
    const { firstTime } = this;
    return firstTime ? addSeconds(firstTime.time, -Math.round(firstTime.seconds)) : this.mmt?.start;
  }

  /** The length to report: by the stream's clock, or else by the times that it tells. Null if it has neither. */
  get seconds(): number | null {
    const seconds = this.streamSeconds || (Number(this.lastTime?.time) - Number(this.firstTime?.time)) / 1000;
    return seconds > 0 ? Math.round(seconds * 1000) / 1000 : null;
  }

  private readonly feedTime = (time: Date): void => {
    this.lastTime = { time, seconds: this.streamSeconds };
    this.firstTime ??= this.lastTime;
  };
}
