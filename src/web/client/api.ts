import { useCallback, useEffect, useState } from 'preact/hooks';
import type { GuideRow } from '../../viewer/status.js';
import type { Failure, PageData } from '../page-data.js';

const REFRESH_MS = 500;
const GUIDE_REFRESH_MS = 5000;
const token = document.querySelector<HTMLMetaElement>('meta[name=dird-token]')?.content ?? '';

export async function post(action: string, body: object): Promise<{ result?: unknown; failure?: Failure }> {
  try {
    const response = await fetch(`/api/${action}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-dird-token': token },
      body: JSON.stringify(body),
    });
    const answer: unknown = await response.json();
    return response.ok ? { result: answer } : { failure: answer as Failure };
  } catch {
    return { failure: { code: 'failed', message: '' } };
  }
}

/** Polls, so that a page which has stalled costs the server nothing. */
export function useStatus(): {
  data: PageData | undefined;
  isOffline: boolean;
  refresh: () => Promise<void>;
} {
  const [data, setData] = useState<PageData>();
  const [isOffline, setOffline] = useState(false);
  const refresh = useCallback(async () => {
    try {
      setData((await (await fetch('/api/status')).json()) as PageData);
      setOffline(false);
    } catch {
      setOffline(true);
    }
  }, []);
  useEffect(() => {
    const loop = (): void => void refresh().then(() => setTimeout(loop, REFRESH_MS));
    loop();
  }, []);
  return { data, isOffline, refresh };
}

/** Undefined until it has come. A failure keeps what there is, since `useStatus` tells of it. */
export function useGuide(): GuideRow[] | undefined {
  const [rows, setRows] = useState<GuideRow[]>();
  useEffect(() => {
    const load = async (): Promise<void> => {
      const response = await fetch('/api/guide');
      if (response.ok) setRows((await response.json()) as GuideRow[]);
    };
    const refresh = (): void => void load().catch(() => undefined);
    const timer = setInterval(refresh, GUIDE_REFRESH_MS);
    refresh();
    return () => clearInterval(timer);
  }, []);
  return rows;
}
