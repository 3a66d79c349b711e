/** What every part of the page has at hand. */
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Notice, Programme, Why } from '../../viewer/status.js';
import type { PageData } from '../page-data.js';
import { diagnosticIn } from './diagnostics.js';
import type { Language, Word } from './words.js';

export interface Page {
  data: PageData;
  language: Language;
  t: (word: Word) => string;
  /** Asks for the password if need be, and tells the user how it went. Undefined if it failed. */
  act: (action: string, body?: object, success?: Word) => Promise<unknown>;
  tell: (text: string) => void;
}

export const PageContext = createContext<Page | undefined>(undefined);

export function usePage(): Page {
  const page = useContext(PageContext);
  if (!page) throw new Error('This component is outside the page');
  return page;
}

export const yen = (amount: number): string => `¥${amount.toLocaleString('en')}`;
/** Times come in JST, and are shown as they are. */
export const clockTime = (time: string | null): string => time?.slice(11, 16) ?? '';
export const timeSpan = ({ start, end }: Programme): string => `${clockTime(start)}–${clockTime(end)}`;
export const dateTime = (time: string): string => `${time.slice(0, 10)} ${clockTime(time)}`;

const EXPLANATIONS: [RegExp, Word][] = [
  [/noWorkKey/, 'noWorkKey'],
  [/NotContracted/, 'notContracted'],
  [/Expired/, 'expired'],
  [/Restricted/, 'restricted'],
  [/purchaseClosed/, 'purchaseClosed'],
  [/viewingLogFull/, 'viewingLogFull'],
  [/BalanceTooLow/, 'balanceTooLow'],
];

/** 4.2.5.4 to 4.2.5.7. */
export function explain({ name, meaning }: Why, { t, language }: Page): string {
  const word = EXPLANATIONS.find(([pattern]) => pattern.test(name))?.[1];
  return word ? t(word) : diagnosticIn(language, meaning);
}

/** An emergency's detail is the broadcast's own text. */
export function detailOf({ kind, detail }: Notice, language: Language): string {
  if (kind === 'emergency' || kind === 'tsunami') return detail;
  return diagnosticIn(language, detail);
}
