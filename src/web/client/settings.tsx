import type { JSX, SubmitEventHandler } from 'preact';
import type { Limits } from '../../viewer/status.js';
import { textOf } from './dialog.js';
import { usePage } from './page.js';
import type { Word } from './words.js';

const LIMITS: [keyof Limits, Word, number, number][] = [
  ['age', 'ageLimit', 4, 20],
  ['programmePrice', 'programmeLimit', 0, 10_000_000],
  ['monthPrice', 'monthLimit', 0, 10_000_000],
];

function onSubmit(
  handle: (form: FormData, element: HTMLFormElement) => void,
): SubmitEventHandler<HTMLFormElement> {
  return (event) => {
    event.preventDefault();
    handle(new FormData(event.currentTarget), event.currentTarget);
  };
}

/** 4.2.11 */
export function Settings(): JSX.Element {
  const { data, t, act, tell } = usePage();
  const setPassword = onSubmit((form, element) => {
    element.reset();
    if (textOf(form, 'next') === textOf(form, 'again'))
      void act('password', { next: textOf(form, 'next') }, 'saved');
    else tell(t('mismatch'));
  });
  const setLimits = onSubmit((form) => {
    const limits = Object.fromEntries(
      LIMITS.map(([name]) => [name, textOf(form, name) === '' ? null : Number(textOf(form, name))]),
    );
    void act('limits', { limits }, 'saved');
  });
  return (
    <div class="grid">
      <form class="panel" onSubmit={setPassword}>
        <h2>{t('password')}</h2>
        {(['next', 'again'] as const).map((name) => (
          <label class="field">
            {t(name === 'next' ? 'newPassword' : 'again')}
            <input
              name={name}
              type="password"
              autocomplete="new-password"
              required
              minLength={4}
              maxLength={64}
            />
          </label>
        ))}
        <div class="buttons">
          <button class="primary">{t('setPassword')}</button>
          {data.hasPassword && (
            <button type="button" onClick={() => void act('password', { next: null }, 'saved')}>
              {t('removePassword')}
            </button>
          )}
        </div>
      </form>
      <form class="panel" onSubmit={setLimits}>
        <h2>{t('limits')}</h2>
        <p class="quiet">{t(data.hasPassword ? 'limitsHelp' : 'setPasswordFirst')}</p>
        {LIMITS.map(([name, label, min, max]) => (
          <label class="field">
            {t(label)}
            <input
              {...{ name, min, max }}
              type="number"
              disabled={!data.hasPassword}
              defaultValue={String(data.limits[name] ?? '')}
            />
          </label>
        ))}
        <div class="buttons">
          <button class="primary" disabled={!data.hasPassword}>
            {t('save')}
          </button>
        </div>
      </form>
    </div>
  );
}
