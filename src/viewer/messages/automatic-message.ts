/** The message that is laid over the selected service (4.6, 4.7.3; reference 2, 3.14.2). */
import { formatDayOf } from '../../util/broadcast-time.js';
import { ReturnCode } from '../../card/codes.js';
import { descriptorsIn } from '../../tables/descriptor-table.js';
import { decodeAribText } from '../../tables/text/arib-text.js';
import { ARIB_CA_SYSTEM } from '../../tables/psi/ca-descriptors.js';
import { isShownAt } from '../../tables/psi/display-cycle.js';
import type { Context } from '../context.js';
import type { Mailbox } from './mailbox.js';
import type { MessagePlace, ViewerStatus } from '../status.js';

/** 4.2.2 says only "for a while". */
const DEFAULT_MESSAGE_SECONDS = 15;
/** No field of 3.2.5 places a message, and 4.2 leaves that to the receiver. */
const DEFAULT_PLACE: MessagePlace = { horizontal: 'left', vertical: 'bottom' };
const NOT_ON_PLAYBACK = 1;

export class AutomaticMessage {
  /** Everything that the card's answer depends on, so that it is asked again only when that changes. */
  private question = '';
  private stored: { broadcaster: number; presetNumber: number; text: string } | 'noCard' | undefined;
  private showing = { what: '', since: 0, isErased: false };

  constructor(
    private readonly context: Context,
    private readonly mailbox: Mailbox,
  ) {}

  /** Call it as the stream goes on. `selection` changes each time that a service is selected. */
  tick(serviceId: number | undefined, selection: number): void {
    const { guide, keeper, isRecording } = this.context;
    const system = keeper.card?.settings.caSystemId ?? ARIB_CA_SYSTEM;
    const service = descriptorsIn('caService', guide.container.caDescriptors).find(
      ({ caSystemId, serviceIds, messageControl }) =>
        caSystemId === system &&
        serviceIds.includes(serviceId ?? -1) &&
        !(isRecording && messageControl & NOT_ON_PLAYBACK),
    );
    const request = service && {
      date: formatDayOf(this.context.now()),
      broadcaster: service.broadcaster,
      gracePeriod: service.messageControl,
    };
    const question = JSON.stringify([
      selection,
      request,
      keeper.state,
      keeper.connections,
      this.mailbox.storedInCard,
    ]);
    if (question !== this.question) {
      this.question = question;
      this.stored = request && ['absent', 'invalid', 'faulty'].includes(keeper.state) ? 'noCard' : undefined;
      if (request && keeper.state === 'valid') {
        const asking = keeper.use(async (card) => {
          const { returnCode, fields } = await card.call('EMD', request);
          if (question === this.question && returnCode === ReturnCode.ok && fields)
            this.stored = {
              broadcaster: request.broadcaster,
              presetNumber: fields.presetNumber,
              text: decodeAribText(fields.extra),
            };
        }, 'safe-to-repeat');
        this.context.inBackground(asking);
      }
    }
    // The cycle starts again with each selection, each new message and each new version of its common text.
    const what = JSON.stringify([selection, this.stored, this.preset?.version]);
    if (this.stored && what !== this.showing.what)
      this.showing = { what, since: guide.clock.seconds, isErased: false };
  }

  get shown(): ViewerStatus['message'] {
    const { stored, preset, showing } = this;
    const seconds = this.context.guide.clock.seconds - showing.since;
    if (stored === 'noCard')
      return seconds < DEFAULT_MESSAGE_SECONDS ? { text: null, mayErase: false, place: DEFAULT_PLACE } : null;
    if (!stored || !preset || showing.isErased || !isShownAt(preset, seconds)) return null;
    return { text: preset.text + stored.text, mayErase: preset.erasure === 'allowed', place: DEFAULT_PLACE };
  }

  erase(): void {
    this.showing.isErased ||= this.shown?.mayErase ?? false;
  }

  private get preset(): ReturnType<Mailbox['preset']> {
    return typeof this.stored === 'object'
      ? this.mailbox.preset(this.stored.broadcaster, this.stored.presetNumber)
      : undefined;
  }
}
