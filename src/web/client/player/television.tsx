/** The video, with its controls, its captions and the screens of 4.2. */
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Access, ServiceStatus } from '../../../viewer/status.js';
import { OrderDialog, type Proposal } from '../order-dialog.js';
import type { Page } from '../page.js';
import { useChoices } from './choices.js';
import { canPlay } from './connection.js';
import { Controls } from './controls.js';
import { menusOf, videoUrl } from './menus.js';
import { Heading, Message, Preview, Warnings } from './overlays.js';
import { Barrier, Delay, Ended, NoFfmpeg, Screen } from './screens.js';
import { useFullScreen } from './use-full-screen.js';
import { useVideo } from './use-video.js';
import { wordsOf } from './words.js';

const WATCHABLE: Access[] = ['free', 'contract', 'preview', 'bought'];

function proposalFor({ access, why, offer, serviceId, name, present }: ServiceStatus): Proposal {
  const title = present?.title ?? name;
  return { access, why, offer, mayRecord: false, title, serviceId, presentId: present?.eventId };
}

export function Television({ page }: { page: Page }): JSX.Element {
  const { services, selected, playback, hasEnded, isRecording, video } = page.data;
  const say = wordsOf(page);
  const [choices, choose] = useChoices();
  const [proposal, setProposal] = useState<Proposal>();
  const [isSupported] = useState(canPlay);
  const { frame, isFullScreen, isIdle, toggleFullScreen } = useFullScreen();
  const service = services.find(({ serviceId }) => serviceId === selected);
  const isAllowed = service !== undefined && !service.isLocked && WATCHABLE.includes(service.access);
  const { hasFfmpeg } = video;
  const menus = hasFfmpeg ? menusOf(page, service, choices) : [];
  const videoPlayer = useVideo({
    url: isAllowed && hasFfmpeg && isSupported ? videoUrl(service.serviceId, menus) : null,
    seeks: playback?.seeks ?? 0,
    isLive: !isRecording,
    isPaused: playback?.isPaused ?? false,
    hasEnded,
  });
  useLayoutEffect(() => {
    if (videoPlayer.video.current) videoPlayer.video.current.volume = choices.volume / 100;
  }, [choices.volume]);

  const about = service && { page, service, onBuy: () => setProposal(proposalFor(service)) };
  const screen = ((): JSX.Element | null => {
    if (isAllowed && videoPlayer.hasFrame && !videoPlayer.isBlocked) return null;
    if (hasEnded) return <Ended page={page} />;
    if (about && !isAllowed) return <Barrier {...about} />;
    if (!hasFfmpeg) return <NoFfmpeg page={page} />;
    if (!about) return <Screen icon="busy" title={say('noService')} />;
    if (isSupported) return <Delay page={page} videoPlayer={videoPlayer} />;
    return (
      <Screen icon="screen" title={say('unsupported')}>
        <p>{say('useAnother')}</p>
      </Screen>
    );
  })();
  const isPreview = isAllowed && service.access === 'preview';
  return (
    <section ref={frame} class={isIdle ? 'tv tv-idle' : 'tv'} aria-label={say('television')} tabIndex={0}>
      <div class={screen ? 'tv-stage tv-blank' : 'tv-stage'}>
        <div class="tv-picture" onDblClick={toggleFullScreen}>
          <video ref={videoPlayer.video} muted={choices.isMuted} playsInline disablePictureInPicture />
          <div
            ref={videoPlayer.captions}
            class={choices.hasCaptions ? 'tv-captions' : 'tv-captions tv-off'}
          />
          <div ref={videoPlayer.superimposed} class="tv-superimposed" />
        </div>
        <div class="tv-overlays">
          <Warnings page={page} />
          {about && isPreview && <Preview {...about} />}
          <div class="tv-field">
            {about && !screen && !isPreview && <Heading key={selected} {...about} />}
            {screen}
            <Message page={page} />
          </div>
        </div>
      </div>
      <Controls {...{ page, choices, choose, menus, isFullScreen, toggleFullScreen }} />
      {proposal && <OrderDialog proposal={proposal} onClose={() => setProposal(undefined)} />}
    </section>
  );
}
