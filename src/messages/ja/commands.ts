import type { COMMANDS as ENGLISH } from '../en/commands.js';

export const COMMANDS: Record<keyof typeof ENGLISH, string> = {
  internalFault:
    '{cause}。dird の不具合です。報告をお願いします。DIRD_DEBUG=1 を付けると発生箇所が表示されます。',
  argumentNotUtf8:
    '"{argument}" は UTF-8 ではありません（Shift_JIS かもしれません）。UTF-8 の名前にするか、- を指定してシェルの < や > でファイルを開いてください。',
  invalidEmmSetting:
    'DIRD_EMM が "{typed}" になっています。EMM をカードに送るなら 1、送らないなら 0 を指定してください。',
  unknownCardKind:
    '"{typed}" はカードの指定として正しくありません。pcsc、pcsc:NAME、pcsc-all、serial:PATH、emulator、emulator:FILE のいずれかを指定してください。',
  recordNeedsOneCard:
    '--record で記録できるのはカード 1 枚だけです。--card pcsc か pcsc:NAME と一緒に使ってください。',
  recordingExists: '"{path}" はすでに存在します。通信記録を別の名前にしてください。',
  recordingFull: '通信記録がいっぱいのため、最後の {count:,} 件の通信は含まれません。',

  filesOverlap: '{role}と{other}が同じファイルです。{role}を別の名前にしてください。',
  inputRole: '入力',
  outputRole: '出力',
  cardFileRole: 'カードファイル',
  receiverFileRole: '受信機ファイル',
  recordingRole: '通信記録',
  reportRole: 'レポート',
  plotRole: 'コンスタレーション図',
  planRole: '送出プラン',
  licenceRole: 'ライセンス',
  stateRole: '状態ファイル',
  scriptRole: 'スクリプト',
  profileRole: 'プロファイル',
  junitReportRole: 'JUnit レポート',
  htmlReportRole: 'HTML レポート',
  jsonOutputRole: 'JSON 出力',

  optionBeforeCommand: 'オプションはコマンドのあとに書きます。次を実行してください: {line}',
  optionOfB25: '{option} は dird-b25 のオプションです。次を実行してください: {line}',
  commandMissing: 'コマンドがありません。スクランブルを解除するには: {line}',
  otherCommandMeant: '"{word}" というコマンドはありません。次を実行してください: {lines|  または  }',
  fileInPlaceOfCommand:
    '"{path}" というコマンドはありません。このファイルのスクランブルを解除するには: {line}',

  b25Help: `使い方: dird-b25 [options] [SRC DST ...]

SRC のスクランブルを解除して DST に書き出します。- はパイプ、省略時はフィルター。
カードは DIRD_CARD で選びます（"dird descramble --card" と同じ）。
DIRD_OVERWRITE=1 にすると、DST にあるファイルのバックアップを残しません。
引数を渡せないサーバーでは、DIRD_EMM=1 が -m 1 の代わりになります。

  -r N    MULTI2 のラウンド数 (既定: {rounds})
  -s 0|1  NULL パケットを取り除く (既定: {stripNull})
  -m 0|1  EMM をカードに送る (既定: {emm})
  -p 0|1  終了時に通電制御情報を表示する (既定: {powerOn})
  -v 0|1  進捗と結果を表示する (既定: {verbose})
  -a 0|1  ACAS を先に試す（だめならもう一方も試す） (既定: {acas})
  -i N    b25 の命令セット指定（ここでは効果なし）
  -h, --help  このヘルプを表示する
  --version   バージョンを表示する

例:
  # 録画のスクランブルを解除する
  dird-b25 in.m2ts out.m2ts
  # フィルターとして動かし、カードの契約情報も更新する
  dird-b25 -m 1 -v 0 < in.m2ts > out.m2ts`,
  b25NumberMissing: '-{letter} には数値が必要です。dird-b25 --help を参照してください。',
  b25NumberMalformed: '-{letter} "{typed}" は、b25 と同じく {number} として扱います。',
  b25NumberOutOfRange: '-{letter} には {lowest}〜{highest} の数値を指定してください。',
  b25BenchmarkAbsent: '-b は b25 独自のベンチマークで、dird にはありません。指定を外してください。',
  b25UnknownOption: '"{option}" というオプションはありません。dird-b25 --help を参照してください。',
  b25OutputMissing: '"{path}" の出力先がありません。ファイルは SRC DST の組で指定してください。',
  b25StoppedBefore: '"{path}" の手前で中断しました。',

  apduNotHex:
    '"{typed}" は 16 進数のバイト列ではありません。"90 30 00 00 00" のように APDU を指定してください。',
  typedApduTooShort:
    'APDU には CLA、INS、P1、P2 の 4 バイト以上が必要です。APDU ごとに引用符で囲んでください。',
  cardHostMissing:
    'カードを挿す先を指定してください: --vpcd 127.0.0.1:35963、--vpcd-listen HOST:PORT、--ccid PATH、--serial PATH のいずれか。',
  vpcdAddressMissing:
    'カードを挿す先を指定してください: --vpcd 127.0.0.1:35963 または --vpcd-listen HOST:PORT。',
  vpcdWithoutReceiver:
    '--vpcd と --vpcd-listen は --receiver と一緒に使います。カードをテストするには --card で指定してください。',
  receiverCommandEmpty: '--receiver が空です。受信機を実行するコマンドを指定してください。',
  receiverNeedsPosix: '--receiver には POSIX のシェルとプロセスグループが必要です。WSL で実行してください。',
  receiverFileNotNamed: '受信機はファイルに保存します。ファイルを指定してください。',
  invalidIndividualId: '"{typed}" は個別 ID ではありません。16 進数 16 桁で指定してください。',
  demoFolderTaken:
    '"{folder}" には {names|, } という名前の別のファイルがあります。別のフォルダーを指定してください。',
  demoMediaDiffers:
    '解除した映像と音声が元のクリップと一致しません。Node のバージョンと CPU を添えて報告をお願いします。',
  demoNotRefused: '拒否されるはずのカード（{who}）が拒否されませんでした。報告をお願いします。',

  optionValueInvalid: "エラー: オプション '{option}' に '{value}' は指定できません。{cure}",
  argumentValueInvalid: "エラー: 引数 '{argument}' に '{value}' は指定できません。{cure}",
  argumentMissing: "エラー: 引数 '{argument}' を指定してください",
  optionValueMissing: "エラー: オプション '{option}' には値が必要です",
  optionMissing: "エラー: オプション '{option}' を指定してください",
  optionsConflict: "エラー: オプション '{option}' と '{other}' は同時に指定できません",
  optionUnknown: "エラー: '{option}' というオプションはありません",
  commandUnknown: "エラー: '{command}' というコマンドはありません",
  tooManyArgumentsForCommand:
    "エラー: '{command}' の引数が多すぎます。{expected} 個までのところ、{given} 個あります。",
  allowedChoices: '指定できるのは {choices} です。',
  similarWord: '（{word} の間違いではありませんか？）',
  similarWords: '（{words} のどれかの間違いではありませんか？）',
  wholeNumberWanted: '{lowest}〜{highest} の整数を指定してください。',
  decimalWanted: '11.5 や 2e-4 のような数値を指定してください。',
  timeWanted: '2000〜2178 年の時刻を "2026-04-01 21:00" のように指定してください。',

  alertFileTooLarge: '{name} は上限の {limit} MiB を超えています。名前を確認するか、パイプで渡してください。',
  alertFramesUnread: '{total:,} フレームのうち {bad} 個を読み取れませんでした。',
};
