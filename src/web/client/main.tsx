import { render, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Failure } from '../page-data.js';
import { Activity } from './activity.js';
import { post, useStatus } from './api.js';
import { Card } from './card.js';
import { diagnosticIn } from './diagnostics.js';
import { Dialog, textOf } from './dialog.js';
import { Guide } from './guide.js';
import { Mail, Purchases, Reservations } from './lists.js';
import { PageContext, detailOf, usePage, type Page } from './page.js';
import { Television } from './player/television.js';
import { Present } from './present.js';
import { Services } from './services.js';
import { Settings } from './settings.js';
import { wordsIn, type Language } from './words.js';

const VIEWS = {
  services: Present,
  guide: Guide,
  reservations: Reservations,
  purchases: Purchases,
  mail: Mail,
  card: Card,
  activity: Activity,
  settings: Settings,
};
type View = keyof typeof VIEWS;
const TOAST_MS = 8000;

const viewInUrl = (): View =>
  Object.hasOwn(VIEWS, location.hash.slice(1)) ? (location.hash.slice(1) as View) : 'services';
const firstLanguage = (): Language =>
  (localStorage.getItem('language') ?? navigator.language).startsWith('ja') ? 'ja' : 'en';

function wordsFor({ code, message }: Failure, language: Language): string {
  const t = wordsIn(language);
  if (code !== 'failed' && code !== 'cardRefused') return t(code);
  return language === 'en' && message ? message : `${t(code)}${diagnosticIn(language, message)}`;
}

/** The video shows these itself, but on other tabs it is small or out of sight. */
const OVER_THE_VIDEO = ['emergency', 'tsunami', 'retryOver', 'replaceCard'];

function Notices({ view, isOffline }: { view: View; isOffline: boolean }): JSX.Element {
  const { data, t, language } = usePage();
  return (
    <div class="notices" aria-live="polite">
      {isOffline && <p class="notice">{t('offline')}</p>}
      {data.notices
        .filter(({ kind }) => view !== 'services' || !OVER_THE_VIDEO.includes(kind))
        .map(({ kind, detail }) => (
          <p key={kind + detail} class={`notice ${kind}`}>
            <b>{t(kind)}</b> {detailOf({ kind, detail }, language)}
          </p>
        ))}
    </div>
  );
}

function Masthead({ view, onLanguage }: { view: View; onLanguage: () => void }): JSX.Element {
  const { data, t } = usePage();
  const unread = data.mail.filter(({ isRead }) => !isRead).length;
  return (
    <header class="masthead">
      <h1>dird</h1>
      <nav>
        {(Object.keys(VIEWS) as View[]).map((name) => (
          <a href={`#${name}`} aria-current={name === view ? 'page' : undefined}>
            {t(name === 'services' ? 'watch' : name)}
            {name === 'mail' && unread > 0 && <span class="count">{unread}</span>}
          </a>
        ))}
      </nav>
      <span class="quiet clock">
        {t(data.hasEnded ? 'ended' : data.isRecording ? 'playback' : 'live')} ·{' '}
        <time>
          <span class="date">{data.time.slice(0, 10)} </span>
          {data.time.slice(11, 19)}
        </time>
      </span>
      <button class="small" onClick={onLanguage}>
        {t('otherLanguage')}
      </button>
    </header>
  );
}

function App(): JSX.Element {
  const { data, isOffline, refresh } = useStatus();
  const [language, setLanguage] = useState(firstLanguage);
  const [view, setView] = useState(viewInUrl);
  const [toast, setToast] = useState<{ text: string }>();
  const [prompt, setPrompt] = useState<{ answer: (password?: string) => void }>();
  const t = wordsIn(language);
  useEffect(() => addEventListener('hashchange', () => setView(viewInUrl())), []);
  useEffect(() => {
    scrollTo(0, 0);
  }, [view]);
  useEffect(() => localStorage.setItem('language', (document.documentElement.lang = language)), [language]);
  useEffect(() => {
    const timer = setTimeout(() => setToast(undefined), TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);
  if (!data) return <p class="panel quiet">{t(isOffline ? 'offline' : 'loading')}</p>;

  const tell = (text: string): void => setToast({ text });
  const act: Page['act'] = async (action, body = {}, success) => {
    setToast(undefined);
    const { result, failure } = await post(action, body);
    if (failure?.code === 'passwordNeeded') {
      const password = await new Promise<string | undefined>((answer) => setPrompt({ answer }));
      setPrompt(undefined);
      return password === undefined ? undefined : act(action, { ...body, password }, success);
    }
    await refresh();
    if (failure) tell(wordsFor(failure, language));
    else if (success) tell(t(success));
    return result;
  };
  const Shown = VIEWS[view];
  const page = { data, language, t, act, tell };
  return (
    <PageContext.Provider value={page}>
      <Masthead view={view} onLanguage={() => setLanguage(language === 'en' ? 'ja' : 'en')} />
      <Notices view={view} isOffline={isOffline} />
      <main class={view === 'services' ? 'watching' : 'browsing'}>
        <div class="stage">
          <Television page={page} />
        </div>
        <Services />
        <div class="view">
          <Shown />
        </div>
      </main>
      <div role="status">{toast && <p class="toast">{toast.text}</p>}</div>
      {prompt && (
        <Dialog
          title={t('enterPassword')}
          confirm={t('ok')}
          onClose={(form) => prompt.answer(form && textOf(form, 'password'))}
        >
          <input
            name="password"
            type="password"
            aria-label={t('password')}
            autocomplete="off"
            required
            autofocus
          />
        </Dialog>
      )}
    </PageContext.Provider>
  );
}

render(<App />, document.body);
