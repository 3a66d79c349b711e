/** The server, the card and the line report in English, and the state file keeps their words. This gives them in Japanese. */
import type { Language } from './words.js';

/** The first that matches is used. $1 is what its brackets hold. */
const JAPANESE: [RegExp, string][] = [
  // Status words and return codes, alone or within a sentence.
  [/memory is corrupt|could not write to its memory/, 'カードのメモリーに異常があります。'],
  [/out of service/, 'このカードは使用できません。'],
  [/error that it does not name/, 'カードが詳細不明のエラーを返しました。'],
  [/holds no such data/, 'カードに該当するデータがありません。'],
  [
    /know this protocol number/,
    'この放送には対応していないカードです。実際の放送には本物のカード、テスト放送にはテストカードが必要です。',
  ],
  [/has no work key/, 'この放送局の鍵がまだありません。'],
  [/altered or damaged/, '受信したデータが改ざんされているか、壊れています。'],
  [/has no contract/, 'このカードには契約がありません。'],
  [/has expired/, '期限が切れています。'],
  [/has restricted|has revoked/, '事業者が視聴を制限しています。'],
  [/balance is too low/, '前払い残高が不足しています。'],
  [/has not been bought/, 'この番組は未購入です。'],
  [/no longer on sale/, '購入期間を過ぎています。'],
  [/viewing log is full/, '視聴履歴が満杯です。電話回線を接続してください。'],
  [/another programme is on/, '別の番組を放送中です。'],
  [/no reason to call/, '現在、発呼の必要はありません。'],
  [/may not call this centre/, 'このセンターには発呼できません。'],
  [/exchange with the centre failed/, 'センターとの通信に失敗しました。'],
  [/STD-B25 does not define/, 'カードが規格にないコードを返しました。'],
  [/^The card refused (\w+) with (?:status )?(\w{4})/, 'カードが $1 を拒否しました（$2）。'],
  // The card and its reader.
  [/card did not answer within ([\d.]+) s/, 'カードが $1 秒以内に応答しませんでした。'],
  [/answer to (\w+) is cut short/, '$1 への応答が途切れているか、壊れています。端子を拭いてください。'],
  [/is of another kind/, '種類の違うカードです。B-CAS、C-CAS、ACAS のいずれかを挿入してください。'],
  [/card (?:is out|was pulled|has gone|was removed)|no card/i, 'カードが抜けています。'],
  [/reader|pcscd/, 'カードリーダーを使用できません。接続と pcscd を確認してください。'],
  // The line.
  [/^No centre listens at (\S+)\. /, '$1 に接続できません。dird centre でセンターを起動してください。'],
  [/no telephone number/, 'カードにセンターの電話番号がありません。先に EMM を受信してください。'],
  [/^No modem answers/, 'モデムが応答しません。電源とポート名を確認してください。'],
  [/modem could not connect/, 'モデムが接続できませんでした。'],
  [/hung up|lost the carrier/, '通信の途中で回線が切れました。'],
  [/centre did not answer/, 'センターが応答しませんでした。'],
  [/check the line and call again/, '回線でエラーが起きました。発呼し直してください。'],
  // The server.
  [/^The picture needs/, '映像の表示には、libx264 を含む ffmpeg が必要です。'],
  [/^(\d+) pictures are playing/, 'すでに $1 つの映像を再生しています。どれかを閉じてください。'],
  [/ffmpeg cannot keep up/, '変換が追いつきません。画質を下げてください。'],
  [/no picture or sound/, 'このサービスには再生できる映像や音声がありません。'],
  [/^ffmpeg stopped|^Cannot run ffmpeg/, 'ffmpeg が停止しました。別のサービスか画質をお試しください。'],
  [/^The stream changed/, '再生の開始前にストリームが切り替わりました。'],
  [/is off the air/, '放送休止中か、カードの応答を待っています。'],
  [/^The input has ended/, '入力は終了しました。'],
  [/^Parental control/, '視聴制限の対象です。パスワードを入力してください。'],
  [/has to be bought/, 'この番組の視聴には購入が必要です。'],
  [/page itself|no such action/, 'ページを再読み込みしてください。'],
  [/missing or out of range|^A request may hold/, '入力した値を確認してください。'],
  [/ENOSPC|disk is full|no space/i, 'ディスクに空きがありません。'],
  [/EACCES|EPERM|EROFS|permission/i, 'ファイルに書き込む権限がありません。'],
];
const UNKNOWN = '詳しい内容は、表示を英語に切り替えると確認できます。';

export function diagnosticIn(language: Language, english: string): string {
  if (language === 'en' || english === '') return english;
  const [pattern, japanese] = JAPANESE.find(([each]) => each.test(english)) ?? [/^/, UNKNOWN];
  return japanese.replace(/\$(\d)/g, (_all, group: string) => pattern.exec(english)?.[Number(group)] ?? '');
}
