import type { FILES as ENGLISH } from '../en/files.js';

export const FILES: Record<keyof typeof ENGLISH, string> = {
  systemCallFailed: '{action}に失敗しました: {reason}。',
  readFile: '"{path}" の読み込み',
  writeFile: '"{path}" への書き込み',
  openFile: '"{path}" のオープン',
  makeFolder: 'フォルダー "{path}" の作成',
  readInput: '{name} の読み込み',
  writeOutput: '{name} への書き込み',
  writeStandardOutput: '標準出力への書き込み',
  noSuchFile: 'ファイルまたはフォルダーがありません。パスを確認してください',
  pathPartNotFolder: 'パスの途中にフォルダーでないものがあります。パスを確認してください',
  isFolder: 'フォルダーです。ファイルを指定してください',
  alreadyExists: 'すでに存在します。別の名前にしてください',
  permissionDenied: 'アクセス権がありません。所有者とパーミッションを確認してください',
  readOnlyFileSystem: 'ファイルシステムが読み取り専用です。別の場所を指定してください',
  diskFull: 'ディスクがいっぱいです。空き容量を増やしてください',
  quotaUsedUp: 'ディスクのクォータを使い切りました。空き容量を増やしてください',
  tooLargeForFileSystem: 'このファイルシステムには大きすぎるファイルです。別の場所を指定してください',
  fileNameTooLong: '名前が長すぎます。短い名前にしてください',
  linkLoop: 'リンクが循環しています。リンク先を確認してください',
  notOpenInThatDirection: 'その向きでは開かれていません。リダイレクトを確認してください',
  deviceError: 'デバイスで入出力エラーが起きました。ディスクやケーブルを確認してください',
  pipeClosed: '相手のプログラムがパイプを閉じました',
  connectionReset: '相手が接続を切りました',
  connectionRefused: '接続先が待ち受けていません。先に相手側を起動してください',
  portInUse: 'ポートが使用中です。別のポートを指定してください',
  backupRemoved: '"{path}" の内容はすべて {name} に含まれるため、削除しました。',
  backupKept: '{name} には別の内容があったため、"{path}" として残しました。',
  backupKeptForNow:
    '{name} には別の内容があったため、"{path}" として残しました。これは次のバックアップで置き換えられます。残すには名前を変えてください。',
  backupReplaced:
    '{name} には別の内容があったため、以前の "{path}" を置き換えて残しました。これも次のバックアップで置き換えられます。残すには名前を変えてください。',
  accessListLost:
    '{name} のアクセス制御リストを引き継げなかったため、所有者だけが使えるようにしました。リストを設定し直してください。',
  attributesLost: '{name} の拡張属性を引き継げませんでした: {attributes|, }。設定し直してください。',
};
