/** What is laid over the video while it plays on. */
import type { JSX } from 'preact';
import type { Notice } from '../../../viewer/status.js';
import { yen, type Page } from '../page.js';
import { Icon } from './icon.js';
import type { ServiceProps } from './screens.js';
import { duration, wordsOf } from './words.js';

const EMERGENCIES: Notice['kind'][] = ['emergency', 'tsunami'];
/** 4.2.5.8 and 4.2.5.9. The card's other errors take the video away, and are told in its place. */
const CARD_WARNINGS: Notice['kind'][] = ['retryOver', 'replaceCard'];

export function Warnings({ page }: { page: Page }): JSX.Element {
  const banners = (kinds: Notice['kind'][], style: string): JSX.Element[] =>
    page.data.notices
      .filter(({ kind }) => kinds.includes(kind))
      .map(({ kind, detail }) => (
        <p key={kind + detail} class={`tv-banner ${style}`} role="alert">
          <Icon name="warning" />
          <span>
            <b>{page.t(kind)}</b> {EMERGENCIES.includes(kind) && detail}
          </span>
        </p>
      ));
  return (
    <>
      {banners(EMERGENCIES, 'tv-emergency')}
      {banners(CARD_WARNINGS, 'tv-caution')}
    </>
  );
}

/** Names a service for some seconds after it is chosen, and says if it cannot be recorded (4.2.3.2). */
export function Heading({ page, service }: ServiceProps): JSX.Element {
  return (
    <p class="tv-heading" aria-hidden="true">
      <b>
        {service.serviceId} {service.name}
      </b>
      {[service.present?.title, service.mayRecord === false && page.t('mayNotRecord')]
        .filter(Boolean)
        .join(' · ')}
    </p>
  );
}

/** 4.2.3.3 (2). */
export function Preview({ page, service: { offer, previewSecondsLeft }, onBuy }: ServiceProps): JSX.Element {
  const say = wordsOf(page);
  return (
    <div class="tv-preview">
      <b>{say('preview')}</b>
      {previewSecondsLeft !== null && (
        <span role="timer">{say('timeLeft', duration(previewSecondsLeft))}</span>
      )}
      {offer && (
        <button class="tv-primary" onClick={onBuy}>
          {say('buyFor', yen(offer.price))}
        </button>
      )}
    </div>
  );
}

/** 4.2.6, and the default message of 4.2.2. */
export function Message({ page }: { page: Page }): JSX.Element | null {
  const say = wordsOf(page);
  const { message } = page.data;
  if (!message) return null;
  return (
    <section
      class={`tv-message tv-${message.place.horizontal} tv-${message.place.vertical}`}
      aria-label={say('message')}
    >
      <p>{message.text ?? say('defaultMessage')}</p>
      {message.mayErase && <button onClick={() => void page.act('erase-message')}>{say('dismiss')}</button>}
    </section>
  );
}
