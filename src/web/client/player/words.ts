/** The player's words, in English and in Japanese. */
import type { Page } from '../page.js';

const WORDS = {
  television: ['Television', 'テレビ'],
  tuning: ['Tuning…', '選局しています…'],
  checking: ['Asking the card…', 'IC カードを確認しています…'],
  noService: ['Waiting for a service…', 'サービスを待っています…'],
  paused: ['Paused', '一時停止中'],
  ended: ['There is no more to show', '再生が終わりました'],
  fromStart: ['Play from the start', '最初から再生'],
  blocked: ['The browser waits for you', '再生の準備ができました'],
  broken: ['The picture could not be played', '映像を再生できませんでした'],
  retrying: ['It is tried again by itself.', '自動的に再試行します。'],
  retry: ['Try now', '今すぐ再試行'],
  noFfmpeg: ['The picture needs ffmpeg', '映像の表示には ffmpeg が必要です'],
  getFfmpeg: [
    'Install it, with libx264, and the picture starts by itself. Everything else works without it.',
    'libx264 付きのものをインストールすると、自動的に映ります。ほかの機能はこのまま使えます。',
  ],
  unsupported: ['This browser cannot play the picture', 'このブラウザーでは映像を再生できません'],
  useAnother: [
    'It lacks H.264 through Media Source. Use another browser, or open the service’s URL in VLC or mpv.',
    'Media Source の H.264 に対応していません。別のブラウザーを使うか、サービスの URL を VLC や mpv で開いてください。',
  ],

  locked: ['Parental lock', '視聴年齢制限'],
  ratedAge: ['This programme is for ages {} and over.', 'この番組は {} 歳以上が対象です。'],
  enterPassword: ['Enter the password to watch.', '視聴するにはパスワードを入力してください。'],
  password: ['Parental password', '視聴制限のパスワード'],
  watch: ['Watch', '視聴する'],
  noCard: ['This programme needs the card', 'この番組の視聴には IC カードが必要です'],
  refused: ['This programme cannot be watched', 'この番組は視聴できません'],
  notForSale: ['This pay-per-view programme cannot be bought', 'この PPV 番組は購入できません'],
  goTo: ['Watch {} instead', '{} に切り替える'],
  offer: ['Pay-per-view programme', 'PPV 番組'],
  withRecording: ['{} with recording', '録画ありは {}'],
  buyFor: ['Buy for {}…', '{} で購入…'],
  preview: ['Preview', 'プレビュー中'],
  timeLeft: ['{} left', '残り {}'],
  message: ['Message', 'メッセージ'],
  defaultMessage: [
    'This service needs a valid card. Insert one.',
    'このサービスには有効な IC カードが必要です。カードを挿入してください。',
  ],
  dismiss: ['Dismiss', '消去'],

  play: ['Play', '再生'],
  pause: ['Pause', '一時停止'],
  position: ['Position', '再生位置'],
  mute: ['Mute', '消音'],
  unmute: ['Unmute', '消音を解除'],
  volume: ['Volume', '音量'],
  captions: ['Captions', '字幕'],
  audio: ['Audio track', '音声'],
  track: ['Audio {}', '音声 {}'],
  dual: ['Audio language', '二重音声'],
  main: ['Main', '主音声'],
  sub: ['Sub', '副音声'],
  both: ['Both', '主＋副'],
  quality: ['Quality', '画質'],
  fullScreen: ['Full screen', '全画面'],
  leaveFullScreen: ['Leave full screen', '全画面を終了'],
} as const;

export type PlayerWord = keyof typeof WORDS;
export type Say = (word: PlayerWord, value?: string | number) => string;

export function wordsOf(page: Page): Say {
  const column = page.language === 'en' ? 0 : 1;
  return (word, value = '') => WORDS[word][column].replace('{}', () => String(value));
}

/** 0:07, or 1:02:03. */
export function duration(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const hours = Math.floor(whole / 3600);
  const minutes = Math.floor(whole / 60) % 60;
  const pad = (part: number): string => String(part).padStart(2, '0');
  return `${hours ? `${hours}:${pad(minutes)}` : minutes}:${pad(whole % 60)}`;
}
