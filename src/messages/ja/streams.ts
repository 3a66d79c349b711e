import type { STREAMS as ENGLISH } from '../en/streams.js';

export const STREAMS: Record<keyof typeof ENGLISH, string> = {
  inputEmpty: '入力が空です。MPEG-2 TS を指定してください。',
  notAStream:
    '入力が MPEG-2 TS ではありません。188、192、204 バイトのパケットも TLV も見つかりません。.ts、.m2ts、.mmts の録画ファイルを指定してください。',
  needsTransportStream:
    '入力は MMT/TLV ですが、この処理には MPEG-2 TS が必要です。--event・--tidy なしの "dird descramble"、続いて "dird remux" を実行し、その結果をこのコマンドに渡してください。',
};
