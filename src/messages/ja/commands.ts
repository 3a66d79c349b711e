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
};
