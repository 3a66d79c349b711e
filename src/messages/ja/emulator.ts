import type { EMULATOR as ENGLISH } from '../en/emulator.js';

export const EMULATOR: Record<keyof typeof ENGLISH, string> = {
  testCardPulled: 'テストカードが抜かれました。挿し直してください。',
  testCardOut: 'テストカードが抜けています。挿してください。',
  memoryLineClosed: '回線は閉じられています。接続し直してください。',
  testCardAtrBad: 'カードの ATR が不正です: {problem}。',
  cardFileMissing: 'カードファイル "{path}" がありません。"dird emulator new" で作成してください。',
  cardFileKeepsChanging: '別のプログラムが "{path}" を変更し続けています。そのプログラムを終了してください。',
  lockFile: '"{path}" のロック',
  notACardId: '"{id}" はカード ID ではありません。0 か 1 で始まる 16 進数 12 桁を指定してください。',
  householdOutOfRange: '世帯は 1 から 4294967295 までの整数で指定してください。',
  ownIdClassWrong: 'カード自身の ID は 0 か 1 で始まります。',
  groupIdClassWrong: 'グループ ID は 2 から F のどれかで始まります。',
  storedTextTooLong: '{limit} バイトを超えています。',
  pseudoTerminalUnavailable:
    '"{path}" の疑似端末を作成できません。Linux とオプションの koffi パッケージが必要です。socat で対を作り、その一方を指定してください。',
  pseudoTerminalClosed: '"{path}" の疑似端末は閉じられました。起動し直してください。',
  createLink: '"{path}" の作成',
  wrongFault: '障害の指定が正しくありません',
  listenOnAddress: '{address} での待ち受け',
  mendReceiverFile: '修正するか、"dird rmp new" で作り直してください。',
  rmpReceiverNoun: 'RMP 受信機',
  receiverFileMissing: '受信機ファイル "{path}" がありません。"dird rmp new" で作成してください。',
  receiverFileNoun: '受信機ファイル',
  expectedLicenceForm: 'ライセンスの形式',
};
