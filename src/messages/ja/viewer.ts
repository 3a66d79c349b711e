import type { VIEWER as ENGLISH } from '../en/viewer.js';

export const VIEWER: Record<keyof typeof ENGLISH, string> = {
  passwordNeeded: '設定された制限を超えています。パスワードを入力してください。',
  wrongPassword: 'パスワードが違います。入力し直してください。',
  tooManyPasswordTries: 'パスワードの間違いが多すぎます。30 秒お待ちください。',
  badPasswordLength: 'パスワードは 4〜64 文字です。',
  setPasswordFirst: '制限にはパスワードが必要です。先に設定してください。',
  offerChanged: '販売条件が変わったため、購入しませんでした。現在の条件を確認してください。',
  cardRefusedOrder: 'カードに拒否されました',
  notReservable: 'その番組は予約できません。ライブのストリームで、まだ始まっていない番組を選んでください。',
  noLineToCentre: 'センターへの回線がありません。--line を付けて dird を起動してください。',
  noCallWantedNow: 'カードはいま発呼を求めていません。',
  refusalWithReason: '{refusal}: {reason}。',
  jumpNeedsRecording:
    'ジャンプできるのは、録画を開いているビューアーだけです。isRecording を付けて開いてください。',
  mendViewerState: '修正するか、別の場所に移して最初からやり直してください。',
  pagePortInUse: 'ポート {port} は使用中です。--port で別のポートを指定してください。',
  pagePortUnusable: 'ポート {port} を開けません。--port で別のポートを指定してください。',
  noSuchPage: 'そのページやサービスはありません。/ から始めてください。',
  noSuchAction: 'その操作はありません。ページを読み込み直してください。',
  requestTooLarge: 'リクエストは {limit} バイトまでです。',
  requestInvalid: '値がないか、範囲外です。入力内容を確認してください。',
  foreignHost: 'このページは 127.0.0.1 または localhost で開いてください。',
  foreignSite: 'ほかのサイトからこのページは使えません。',
  changeNotFromPage: '変更はこのページからのみ受け付けます。読み込み直してください。',
  heldByParentalControl: 'この番組は視聴年齢制限の対象です。ページでパスワードを入力してください。',
  serviceNeedsCard:
    'このサービスはスクランブルされていますが、カードがありません。カードを挿入してください。',
  programmeMustBeBought: 'この番組は購入が必要です。ページで購入してください。',
  cardRefusesService:
    'カードがこのサービスを拒否しました: {reason}。放送局に問い合わせるか、別のサービスを選んでください。',
  cardGivesNoReason: '理由は示されていません',
  viewerInputEnded: '入力が終わりました。もう一度再生してください。',
  serviceNotReady: 'このサービスは放送されていないか、カードがまだ応答していません。やり直してください。',
  tooManyPlayers: 'すでに {limit} 個のプレーヤーが開いています。どれかを閉じてください。',
};
