import type { JSX } from 'preact';
import { CARD_FAULTS } from '../page-data.js';
import { diagnosticIn } from './diagnostics.js';
import { List } from './lists.js';
import { dateTime, usePage } from './page.js';
import type { Word } from './words.js';

const hex = (id: number): string => `0x${id.toString(16).toUpperCase().padStart(4, '0')}`;

/** 4.2.10 and 4.2.12 */
export function Card(): JSX.Element {
  const { data, t, act, language } = usePage();
  const { card, emulator, troubles } = data;
  const own = card.ids.filter(({ isGroup }) => !isGroup);
  const rows: [Word, string[]][] = [
    ['reader', card.reader === null ? [] : [emulator ? t('testCard') : card.reader]],
    [
      'cardKind',
      own.map(
        ({ kind }) =>
          `${kind} (${t('maker')} ${kind.slice(0, -3)}, ${t('version')} ${Number(kind.slice(-3))})`,
      ),
    ],
    ['cardId', own.map(({ number }) => number)],
    ['groupIds', card.ids.filter(({ isGroup }) => isGroup).map(({ number }) => number)],
    [
      'powerOn',
      card.powerOn.map(
        (window) =>
          `${window.firstDay} – ${window.lastDay}, ${window.holdHours} ${t('hours')}\n${t('network')} ${hex(window.networkId)}, TS ${hex(window.transportStreamId)}`,
      ),
    ],
    ['nextCall', card.nextCall === null ? [] : [dateTime(card.nextCall)]],
  ];
  return (
    <>
      <section class="panel">
        <header>
          <h2 class="grow">{t('card')}</h2>
          <button onClick={() => void act('call', {}, 'callDone')}>{t('callNow')}</button>
        </header>
        <dl>
          {rows.map(([label, values]) => [<dt>{t(label)}</dt>, <dd>{values.join('\n') || t('none')}</dd>])}
        </dl>
      </section>
      {emulator && (
        <section class="panel">
          <h2>{t('testCard')}</h2>
          <div class="buttons">
            <button
              class="primary"
              onClick={() => void act('emulator', { ...emulator, isPulled: !emulator.isPulled })}
            >
              {t(emulator.isPulled ? 'insert' : 'pull')}
            </button>
            {CARD_FAULTS.map((fault) => (
              <button
                aria-pressed={fault === emulator.fault}
                onClick={() => void act('emulator', { ...emulator, fault })}
              >
                {t(`${fault}Fault`)}
              </button>
            ))}
          </div>
        </section>
      )}
      <List title={t('troubles')}>
        {troubles.toReversed().map(({ time, kind, detail }) => (
          <li>
            <time>{dateTime(time)}</time>
            <span class="grow">
              {t(`${kind}Trouble`)}{' '}
              <span class="quiet">{kind === 'reservation' ? detail : diagnosticIn(language, detail)}</span>
            </span>
          </li>
        ))}
      </List>
    </>
  );
}
