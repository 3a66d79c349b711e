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
  lineFailed: '{cause}。失われたものはありません。回線を確認して、もう一度発呼してください。',
  centreSilent: 'センターが {seconds} 秒以内に応答しませんでした',
  hostNumberEchoWrong: 'センターが別のホスト番号を返しました',
  serviceSignalUnknown: 'センターが不明なサービス信号を送ってきました',
  hostNumberUnknown: 'センターはホスト番号 {hostNumber} を認識しません',
  centreNotListening: '{address} で待ち受けているセンターがありません。"dird centre" で起動してください。',
  modemSettingUnknown:
    '"{name}={value}" というモデム設定はありません。dial=tone|pulse と prefix=DIGITS（ポーズはカンマ）が使えます。',
  phoneNumberMissing: 'カードにセンターの電話番号がありません。先に EMM を受信させてください。',
  notALine:
    '"{line}" は回線の指定として正しくありません。modem:PATH（modem:/dev/ttyACM0 など）か tcp:HOST:PORT を指定してください。',
  modemSilent: 'そのポートのモデムが応答しません。電源とポート名を確認してください。',
  modemNotConnected: 'モデムが接続できませんでした: {result}',
  modemGaveNoResult: 'リザルトコードがありません',
  carrierLost: 'モデムがキャリアを失いました',
  otherEndHungUp: '相手が回線を切断しました',
  blockOutOfOrder: 'ブロックの順序が正しくありません',
  transferTooLong: '相手が一度に {limit} バイトを超えるデータを送ってきました',
  transferNotAcknowledged: '{retries} 回再送しても相手から確認応答がありません',
  transferNotReceived: '{retries} 回再試行しても有効なデータが届きません',
  hostNumberMissing: 'ホスト番号が届きません',
  cardAuthenticationFailed:
    'カードの認証に失敗したため、テストセンターが回線を切断しました。発呼できるのはテストカードだけです。',
  listenAtAddress: '{address} での待ち受け',
};
