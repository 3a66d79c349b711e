import type { REPORTS as ENGLISH } from '../en/reports.js';

export const REPORTS: Record<keyof typeof ENGLISH, string> = {
  descrambleTotals:
    '{packets:,} パケット: 解除 {descrambled:,}、未解除 {stillScrambled:,}（{size}、{seconds} 秒）',
  shortenedList: '{items|, } ほか {count:,} 件',
  oneService: 'サービス {serviceId}',
  severalServices: 'サービス {serviceIds}',
  onePid: 'PID {pid}',
  severalPids: 'PID {pids}',
  packetsLeftScrambled: '{subject}: {count:,} パケットのスクランブルを解除できませんでした: {reason}。',
  noCardAsToldAbove: '上記の理由でカードを使えませんでした',
  onlyTestStreamsOpen: '解除できるのはテストストリームだけです: {reason}。',
  inputDamaged: '入力に異常があります: {faults}。',
  junkPassedOver: 'パケット間の不要なデータ {count:,} バイトを読み飛ばしました。',
  cutPacketPassedOver: '最後のパケットは {count:,} バイトで途切れているため、読み飛ばしました。',
  sendEmmsWithDescramble: '{problem}放送の EMM は "dird descramble --emm" でカードに送れます。',
  sendEmmsWithFlag:
    '{problem}{flag} を付けるか、引数を渡せない場合は DIRD_EMM=1 を設定すると、EMM をカードに送ります。',
  emmsNowSent:
    '{problem}今回 EMM をカードに送りました。もう一度実行しても同じ結果なら、事業者に問い合わせてください。',
  noEmmInStream:
    '{problem}このストリームにはカード宛ての EMM がありませんでした。このチャンネルをもっと長く受信してください。',
  powerOnWindowsAsked: 'EMM を受信するための通電制御情報は {count:,} 件です。',
  powerOnWindow:
    '{firstDay} 〜 {lastDay}: ネットワーク {networkId} の TS {transportStreamId} を {holdHours} 時間受信（事業体 {broadcaster}）',
};
