import type { CENTRE as ENGLISH } from '../en/centre.js';

export const CENTRE: Record<keyof typeof ENGLISH, string> = {
  pduNumberMismatch: 'PDU の {asked} 番を要求しましたが、カードは {given} 番を返しました。',
  centreAnswerTooLong:
    'センターが {size} バイトを送ってきましたが、カードが受け取れるのは {limit} バイトまでです。',
  callEndless: '{limit} 回やり取りしても通信が終わらないため、切断しました。',
  dirdDataUnexpected: 'カード自身の発呼中に、カードが DIRD データを要求しました。',
  dirdDataTooLong:
    'このカードで送れる DIRD データは {limit} バイトまでです。一度に送る量を減らしてください。',
  splitLengthUnusable:
    'カードが {size} バイトずつの分割を要求していますが、その長さを運べるコマンドはありません。',
  cardHungUpEarly: 'センターがデータを受け取れるようになる前に、カードが回線を切断しました。',
  cardStoppedDialling: 'ダイヤル中にカードが発呼を中止しました。カードは後でもう一度要求します。',
};
