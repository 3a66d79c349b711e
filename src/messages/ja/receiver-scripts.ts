import type { RECEIVER_SCRIPTS as ENGLISH } from '../en/receiver-scripts.js';

export const RECEIVER_SCRIPTS: Record<keyof typeof ENGLISH, string> = {
  pidListEmpty: 'リストが空です。PID を指定してください。',
  noServiceOnAir: '放送されるサービスがありません。1 つ指定してください。',
  scriptServiceIdRepeated: '2 つのサービスの id が同じです。別々の id にしてください。',
  damageNotSingle: 'junk、nullMiB、errorPackets、badEcms のうち 1 つだけを指定してください。',
  cardEventNotSingle: 'raise、pull、fault のうち 1 つだけを指定してください。',
  spanEndsBeforeStart: '"to" は "from" より後にしてください。',
  commandCountInvalid: '0 より大きい min か、min 以上の max を指定してください。',
  expectedCardCommand: 'コマンド',
  expectedPayloadKind: 'ペイロードの種類',
  expectedInstruction: 'ICカード指示',
  expectedFault: '障害の種類',
  expectedPacketState: 'パケットの状態',
  expectedScriptPacketSize: '188、192、204 のどれか',
  scriptPidUnknown: 'ストリームにその PID はありません。stream.services にあるものを指定してください。',
  scriptServiceUnknown:
    'ストリームにそのサービスはありません。stream.services にあるものを指定してください。',
  scriptClauseMissing:
    'level が standard のスクリプトには条項が必要です。clause か "level: wise" を指定してください。',
  changeAfterStreamEnd: '変更の時刻がストリームの終わりより後です。もっと早い時刻を指定してください。',
  liveFeedNeeded:
    'closeOutput、firstOutputWithin、stallsAtMost にはライブ入力が必要です。"live: true" を追加してください。',
  timeAfterStreamEnd: 'ストリームは {seconds} 秒で終わります。もっと早い時刻を指定してください。',
  scriptStreamTooLong: 'パケットが {limit} 個を超えます。短くするか、速度を下げてください。',
  damageTooLarge: '追加する量が {limit} MiB を超えます。減らしてください。',
  cutsLeaveNothing: 'cutStart と cutEnd で番組が何も残りません。切り取る量を減らしてください。',
  noVirtualReader:
    '{seconds} 秒待っても、{address} で仮想リーダーがカードを認識しませんでした。vsmartcard-vpcd を入れて pcscd を起動し、そのスロットにほかのカードがあれば止めてください。',
  wrongByteCount: '誤ったバイト {count:,} 個',
};
