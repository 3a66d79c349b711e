/** The viewer's records: 4.2.8, 4.2.9 and the reservations. */
import type { ComponentChildren, JSX } from 'preact';
import { dateTime, usePage, yen } from './page.js';

export function List({
  title,
  aside,
  children,
}: {
  title: string;
  aside?: string;
  children: ComponentChildren[];
}): JSX.Element {
  const { t } = usePage();
  return (
    <section class="panel">
      <header>
        <h2 class="grow">{title}</h2>
        <b>{aside}</b>
      </header>
      {children.length > 0 ? <ul class="rows">{children}</ul> : <p class="quiet">{t('none')}</p>}
    </section>
  );
}

export function Purchases(): JSX.Element {
  const { data, t } = usePage();
  return (
    <List title={t('purchases')} aside={`${t('thisMonth')} ${yen(data.spentThisMonth)}`}>
      {data.purchases.toReversed().map(({ time, title, price, recording, isConfirmed }) => (
        <li>
          <time>{dateTime(time)}</time>
          <span class="grow">{title}</span>
          {!isConfirmed && <span class="badge preview">{t('unconfirmed')}</span>}
          {recording && <span class="badge">{t('withRecording')}</span>}
          <b>{yen(price)}</b>
        </li>
      ))}
    </List>
  );
}

export function Mail(): JSX.Element {
  const { data, t, act } = usePage();
  return (
    <List title={t('mail')}>
      {data.mail.toReversed().map(({ id, time, text, isRead }) => (
        <li key={id}>
          <details class="grow" onToggle={() => isRead || void act('read-mail', { id })}>
            <summary>
              <time>{dateTime(time)}</time> {text.split('\n')[0].slice(0, 60)}{' '}
              {!isRead && <span class="badge offer">{t('unread')}</span>}
            </summary>
            <p class="letter">{text}</p>
            <button onClick={() => void act('delete-mail', { id })}>{t('remove')}</button>
          </details>
        </li>
      ))}
    </List>
  );
}

export function Reservations(): JSX.Element {
  const { data, t, act } = usePage();
  return (
    <List title={t('reservations')}>
      {data.reservations.map(({ serviceId, eventId, start, title, order }) => (
        <li key={`${serviceId} ${eventId}`}>
          <time>{dateTime(start)}</time>
          <span class="grow">{title}</span>
          {order && <b>{yen(order.price)}</b>}
          <button onClick={() => void act('cancel', { serviceId, eventId }, 'reservationCancelled')}>
            {t('cancelReservation')}
          </button>
        </li>
      ))}
    </List>
  );
}
