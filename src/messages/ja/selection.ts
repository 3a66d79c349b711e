import type { SELECTION as ENGLISH } from '../en/selection.js';

export const SELECTION: Record<keyof typeof ENGLISH, string> = {
  pmtMissing: 'ストリームにサービス {serviceId} の PMT がありません。PMT も一緒に録画してください。',
  mptMissing: 'ストリームにサービス {serviceId} の MPT がありません。MPT も一緒に録画してください。',
  serviceMissingWithoutPat: 'ストリームにサービス {serviceId} がありません。PAT が含まれていません。',
  serviceMissingWithoutMpt: 'ストリームにサービス {serviceId} がありません。MPT が含まれていません。',
  serviceMissing: 'ストリームにサービス {serviceId} がありません。次から選んでください: {services|, }',
  noServiceListed: 'ストリームにサービスがありません。PAT と PMT も一緒に録画してください。',
  noServiceWithVideo: '映像のあるサービスがありません。--service で選んでください: {services|, }',
  eventInSeveralServices:
    'イベント {eventId} は複数のサービスにあります。--service で選んでください: {services|, }',
  streamEndsBeforeEvent:
    'イベント {eventId} が始まる前にストリームが終わっています。もっと長く録画してください。',
  eventMissingWithoutEit:
    '放送中の番組を示す EIT がないため、イベント {eventId} を探せません。EIT も一緒に録画してください。',
  eventMissing: 'ストリームにイベント {eventId} がありません。次から選んでください: {events|; }',
  eventsOfService: '{eventIds|, } (--service {serviceId})',
  pcapInputEmpty: '入力にパケットがありません。TLV ストリームか、ULE を含む TS を指定してください。',
  tlvHasNoPids: 'TLV ストリームに PID はありません。--pid を外すか、--service で選んでください。',
  pcapNeedsAmt:
    'サービスを見分けるためのアドレスマップ (AMT) がストリームにありません。--service を外してください。',
  pcapNeedsPat: 'サービスを見分けるための PAT がストリームにありません。--service を外してください。',
  noIpPacketOfService:
    'サービス {wanted|, } の IP パケットはありません。ストリームにあるのは {listed|, } です。その中から選ぶか、--service を外してください。',
  noFullIpHeader:
    'IP ヘッダーが圧縮されていますが、復元に必要な完全なヘッダーが届きませんでした。もっと長い録画を使ってください。',
  noIpPacketInTlv:
    'TLV ストリームに完全な IP パケットがありません。放送中のチャンネルだったか確認してください。',
  ulePidScrambled: 'PID {pids|, } はスクランブルされています。先に dird descramble を実行してください。',
  uleUsesRohc:
    'PID {pids|, } の IP ヘッダーは ROHC で圧縮されており、dird では復元できません。ROHC に対応したツールを使ってください。',
  noIpPacketOnPid:
    'PID {pids|, } に ULE の完全な IP パケットはありません。--pid を外すと、すべての PID を調べます。',
  announcedUleEmpty:
    'テーブルによれば PID {pids|, } は ULE ですが、完全な IP パケットが届きませんでした。dird check で破損がないか調べてください。',
  noUleInTs:
    'この TS に ULE の IP パケットはありません。テレビ放送では普通のことです。スクランブルされている場合は、先に dird descramble を実行してください。',
};
