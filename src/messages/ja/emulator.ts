import type { EMULATOR as ENGLISH } from '../en/emulator.js';

export const EMULATOR: Record<keyof typeof ENGLISH, string> = {
  testCardPulled: 'テストカードが抜かれました。挿し直してください。',
  testCardOut: 'テストカードが抜けています。挿してください。',
  memoryLineClosed: '回線は閉じられています。接続し直してください。',
  testCardAtrBad: 'カードの ATR が不正です: {problem}。',
};
