import type { CONFIG as ENGLISH } from '../en/config.js';

export const CONFIG: Record<keyof typeof ENGLISH, string> = {
  valueMissing: '値がありません。{expected}を指定してください。',
  valueOfWrongShape: '{expected}でなければなりません。',
  valueNotAsExpected: '{value} は、{expected}ではありません。',
  valueInvalid: '{place|: }: {problem}',
  mistakeInFile: '{file}:{line}: {problem}',
  cardNoun: 'カード',
  receiverNoun: '受信機',
  profileNoun: 'プロファイル',
  expectedText: '文字列',
  expectedInteger: '{lowest} から {highest} までの整数',
  expectedNumber: '{lowest} から {highest} までの数値',
  expectedFlag: 'true または false',
  expectedHex: 'バイト単位の 16 進数',
  expectedHexOfSize: '{size} バイトの 16 進数',
  expectedTime: '2000 年から 2178 年までの日時（2026-04-01 21:00:00 など）',
  expectedDate: '2000 年から 2178 年までの日付（2026-04-01 など）',
  makeStateFile: '"{command}" で{noun}ファイルを作成してください。',
  expectedFormatVersion: '形式のバージョン {version}',
  updateToReadFile: 'この{noun}を読むには dird を更新してください。',
  expectedList: 'リスト',
  listTooLong: '項目が {limit} 個を超えています。数を減らしてください。',
  expectedMapping: 'マッピング',
  mappingEmpty: '中身が空です。削除するか、内容を書いてください。',
  keyUnknown: '{key} はここでは使えません。{suggestion}',
  expectedMappingWithKeys: '{keys} などのキーを持つマッピング',
  commentInJson:
    '{file}:{line}: {mark} はコメントの始まりですが、このファイルにコメントは書けません。コメントを削除してください。',
  markdownFenceInFile: 'このバッククォートの行は Markdown のものです。削除してください。',
  yamlSyntaxWrong: '{cause}。字下げ、引用符、括弧を確認してください。',
  documentEmpty: 'ファイルが空です。保存されているか確認してください。',
  yamlUnreadable: '{cause}。',
  aliasWithoutAnchor:
    'エイリアス *{name} の前に、完結したアンカーがありません。* で始まる文字列は引用符で囲んでください。',
  nestedTooDeep: '入れ子が {limit} 段を超えています。浅くしてください。',
  tooManyValues: 'エイリアスを展開すると値が {limit} 個を超えます。数を減らしてください。',
  keyNotPlain: 'キーは単純な名前にしてください。',
  keyGivenTwice: '"{key}" が 2 回指定されています。1 つにしてください。',
  stateFileTooLarge: '"{path}" は 16 MiB を超えています。{advice}',
  stateFileNotJsonAtLine: '"{path}" は JSON ではありません。最初の誤りは {line} 行目にあります。{advice}',
  stateFileNotJson: '"{path}" は JSON ではありません。{advice}',
  stateFileInUse:
    '"{path}" は別の dird が使用中です。その dird を終了するか、こちらに別の {option} を指定してください。',
  stateFileChanged:
    '"{path}" が別のプログラムに変更されたため、何も保存しませんでした。dird を起動し直してください。',
  stateFileClosed: '"{path}" は閉じられています。開き直してください。',
  textEncodingUnknown:
    '{name} は UTF-8、UTF-16、Shift_JIS のテキストではありません。UTF-8 で保存してください。',
  textFileTooLarge:
    '{path} は上限の {limit} KiB を超えています。名前を確認するか、ファイルを分割してください。',
  expectedFormat: '"{format}" ',
};
