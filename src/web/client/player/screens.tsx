/** What stands in place of the video (4.2.3 and 4.2.5). */
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ServiceStatus } from '../../../viewer/status.js';
import type { Failure } from '../../page-data.js';
import { post } from '../api.js';
import { diagnosticIn } from '../diagnostics.js';
import { explain, yen, type Page } from '../page.js';
import { Icon, type IconName } from './icon.js';
import type { VideoPlayer } from './use-video.js';
import { wordsOf } from './words.js';

export interface ServiceProps {
  page: Page;
  service: ServiceStatus;
  onBuy: () => void;
}

const INSTALL_COMMANDS = {
  'Debian, Ubuntu': 'sudo apt install ffmpeg',
  macOS: 'brew install ffmpeg',
  Windows: 'winget install ffmpeg',
};

export function Screen(props: { icon: IconName; title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="tv-screen">
      <Icon name={props.icon} />
      <p class="tv-title" role="status">
        {props.title}
      </p>
      {props.children}
    </div>
  );
}

export function NoFfmpeg({ page }: { page: Page }): JSX.Element {
  const say = wordsOf(page);
  return (
    <Screen icon="screen" title={say('noFfmpeg')}>
      <p>{say('getFfmpeg')}</p>
      <table class="tv-commands">
        {Object.entries(INSTALL_COMMANDS).map(([system, command]) => (
          <tr key={system}>
            <th scope="row">{system}</th>
            <td>
              <code>{command}</code>
            </td>
          </tr>
        ))}
      </table>
    </Screen>
  );
}

/** 4.2.3.1 and 4.2.5.1. It tells of a wrong password itself, since the page's toast is hidden in full screen. */
function Lock({ page, service: { serviceId, present } }: ServiceProps): JSX.Element {
  const say = wordsOf(page);
  const [refusal, setRefusal] = useState<Failure['code']>();
  const submit = async (form: HTMLFormElement): Promise<void> => {
    const password = new FormData(form).get('password');
    form.reset();
    setRefusal((await post('unlock', { serviceId, password })).failure?.code);
  };
  return (
    <Screen icon="lock" title={say('locked')}>
      <p>
        {present?.minimumAge ? say('ratedAge', present.minimumAge) : ''} {say('enterPassword')}
      </p>
      <form
        class="tv-actions"
        onSubmit={(event) => {
          event.preventDefault();
          void submit(event.currentTarget);
        }}
      >
        <input name="password" type="password" aria-label={say('password')} autocomplete="off" required />
        <button class="tv-primary">{say('watch')}</button>
      </form>
      {refusal && (
        <p class="tv-error" role="alert">
          {page.t(refusal)}
        </p>
      )}
    </Screen>
  );
}

/** Why a service may not be watched, and what can be done about it. */
export function Barrier(props: ServiceProps): JSX.Element {
  const { page, service, onBuy } = props;
  const { access, why, offer, present } = service;
  const { card, services } = page.data;
  const say = wordsOf(page);
  if (service.isLocked) return <Lock key={service.serviceId} {...props} />;
  if (access === 'waiting') return <Screen icon="busy" title={say('checking')} />;
  if (access === 'noCard')
    return (
      <Screen icon="card" title={say('noCard')}>
        <p>{page.t(card.state === 'invalid' || card.state === 'faulty' ? card.state : 'absent')}</p>
      </Screen>
    );
  if (access === 'offer')
    return (
      <Screen icon="ticket" title={present?.title ?? service.name}>
        <p>
          {say('offer')}
          {offer && ' · '}
          {offer &&
            (offer.recordingPrice === null
              ? page.t(offer.mayRecord ? 'mayRecord' : 'mayNotRecord')
              : say('withRecording', yen(offer.recordingPrice)))}
        </p>
        {offer && (
          <button class="tv-primary" onClick={onBuy}>
            {say('buyFor', yen(offer.price))}
          </button>
        )}
      </Screen>
    );
  const alternative = services.find(({ serviceId }) => serviceId === service.alternative);
  return (
    <Screen icon="barred" title={say(access === 'notForSale' ? access : 'refused')}>
      {why && <p>{explain(why, page)}</p>}
      {alternative && (
        <button
          class="tv-primary"
          onClick={() => void page.act('select', { serviceId: alternative.serviceId })}
        >
          {say('goTo', alternative.name)}
        </button>
      )}
    </Screen>
  );
}

export function Ended({ page }: { page: Page }): JSX.Element {
  const say = wordsOf(page);
  return (
    <Screen icon="screen" title={say('ended')}>
      {page.data.playback && (
        <button class="tv-primary" onClick={() => void page.act('seek', { seconds: 0 })}>
          {say('fromStart')}
        </button>
      )}
    </Screen>
  );
}

/** Why a service that may be watched is not playing yet. */
export function Delay({ page, videoPlayer }: { page: Page; videoPlayer: VideoPlayer }): JSX.Element {
  const say = wordsOf(page);
  if (page.data.playback?.isPaused) return <Screen icon="pause" title={say('paused')} />;
  if (videoPlayer.isBlocked)
    return (
      <Screen icon="play" title={say('blocked')}>
        <button class="tv-primary" onClick={videoPlayer.play}>
          {say('play')}
        </button>
      </Screen>
    );
  if (videoPlayer.failure === null) return <Screen icon="busy" title={say('tuning')} />;
  return (
    <Screen icon="warning" title={say('broken')}>
      {videoPlayer.failure && <p>{diagnosticIn(page.language, videoPlayer.failure)}</p>}
      <p>{say('retrying')}</p>
      <button onClick={videoPlayer.reopen}>{say('retry')}</button>
    </Screen>
  );
}
