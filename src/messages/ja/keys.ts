import type { KEYS as ENGLISH } from '../en/keys.js';

export const KEYS: Record<keyof typeof ENGLISH, string> = {
  packetsNotListed:
    '対応する ECM が PMT にも MP テーブルにも載っていません。テーブルも含めて 1 秒以上録画してください',
  packetsOfOtherCaSystem: 'このカードや受信機とは別の CA システムのものです',
  ecmMissing: 'ストリームに ECM がありません。ECM の PID も含めて 1 秒以上録画してください',
  keyUncertain: 'カット、結合、欠落などのため、どの ECM の鍵か特定できません',
  wrongKey:
    '受け取った鍵では映像や音声を復号できません。別のカードを試し、ラウンド数は 4 のままにしてください',
  otherCipher: 'ストリームの暗号方式がカードの鍵に合いません',
  needsOperatorSecret:
    '実際の 4K・8K 放送はカードの認証に事業者の秘密情報が必要で、dird はそれを持っていません',
  packetsMarkedDamaged: 'チューナーがエラーパケットと判定したものです',
  keyTooLate: 'ライブストリームに鍵が間に合いませんでした',
  cardAsksForReplacement: 'カードの交換が必要です。事業者に問い合わせてください。',
  cardAsksForCall:
    'カードがセンターへの発呼を求めています。発呼するまで購入を断られることがあります。モデムをつなぎ、"dird card call --line modem:PATH" を実行してください。',
  noEmmSent: 'EMM をカードに送れませんでした。{cause}',
  cardIsBack: 'カードが復帰しました。',
  emmRefused: 'カードが EMM を拒否しました（{returnCode}）。',
  cardGivesWrongKeys:
    '"{slot}" のカードが返す鍵ではストリームを復号できないため、ほかのカードを先に使います。カードの発行元に問い合わせてください。',
  everyCardGone: 'すべてのカードが抜けています。挿し直してください',
  cardNowInUse: '"{slot}" のカードを使い始めました。',
  cardInSlotGone: '"{slot}" のカードが抜けています。挿し直してください。',
  ecmRefused: '{meaning}（リターンコード {code}）',
  descramblingKernelMissing:
    'スクランブル解除のカーネルを読み込めません。ビルド（npm run build）が済んでいることと、SSE4.1 か NEON に対応した CPU が必要です。',
  descramblingThreadFailed:
    'スクランブル解除のスレッドでエラーが起きました: {cause}。スレッド数を減らして試してください。',
};
