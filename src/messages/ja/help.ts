import type { HelpTexts } from '../en/help.js';

export const HELP: HelpTexts = {
  // Several commands
  jsonOption: 'JSON で出力する',
  inputArgument: 'ファイルまたは URL。- は標準入力',
  outputArgument: '出力。- は標準出力',
  inputsArgument: 'ファイル、フォルダー、URL（複数可）。- は標準入力',
  newFolderArgument: '新しいフォルダー',
  newFileArgument: '作成するファイル。既存のファイルは指定できない',
  examplesHeading: '例:',
  helpOption: 'コマンドのヘルプを表示する',
  versionOption: 'バージョンを表示する',
  portOption: 'ページを開く 127.0.0.1 のポート。0 は空いているポート',
  overwriteOption: '出力先にあるファイルのバックアップを残さない（DIRD_OVERWRITE=1 でも可）',
  cardOption:
    'pcsc、pcsc:NAME、pcsc-all、serial:PATH、emulator、emulator:FILE のいずれか (既定: $DIRD_CARD、なければ pcsc)',
  traceOption: 'APDU を解読して標準エラー出力に表示する',
  recordOption: 'カードとの通信を適合性テストのスクリプトとして記録する',
  showKeysOption: '鍵を伏せずに表示する',
  serviceOption: 'このサービスだけを残す。繰り返すか、101,102 のように並べると複数残せる',
  reportOption: '集計を JSON で書き出す',
  quietOption: '進捗と結果を表示せず、警告だけを表示する',
  summaryJsonOption: '集計を JSON で標準出力に書き出す',
  nowOption: 'ライセンスの判定に使う時刻 (既定: このコンピューターの時刻)',
  regionOption: '文字符号とタイムゾーンの地域。brazil は ISDB-Tb (既定: ストリームから判定)',

  // dird
  dird: 'ARIB STD-B25 の受信ソフトです。実際の放送の解除にはお手持ちのカードが必要です。エミュレーターで解除できるのはテストストリームだけです。',
  dirdHelpExample: 'コマンドの説明を読む',
  dirdExitCodes: '終了コード: 0 成功、1 失敗、2 使い方の誤り、3 出力は完了したがスクランブルが残る',

  // dird demo
  demoExample: 'カードなしで動作を試す',
  demo: '短い映像をスクランブルし、テストカードで解除して、元と一致することを確かめる',
  demoDirArgument: 'ファイルの保存先',
  demoSystem: '規格のどの方式を試すか',
  demoWatch: '代わりに、4 つのサービス、メッセージ、テスト用センターを備えたページを開く',
  demoWatchExample: 'テスト放送でページを試す',

  // dird descramble
  descrambleExample: '録画のスクランブルを解除する',
  descramble: '録画ファイルやライブストリームのスクランブルを解除する',
  descrambleInArgument: '入力のファイルまたは URL。- は標準入力（既定）',
  descrambleOutArgument: '出力。- は標準出力（既定）',
  descrambleMoreArgument: '--out-dir か --in-place のときは、すべて入力（ファイルまたはフォルダー）',
  descrambleOutDir: 'すべての入力を解除して、このフォルダーに書き出す',
  descrambleInPlace: 'すべての入力を、解除したファイルで置き換える',
  descrambleEmm: 'このカード宛ての EMM をカードに送る',
  descrambleEveryEcm: '必要なものだけでなく、ファイル内のすべての ECM を送る',
  descrambleStripNull: 'NULL パケットを取り除く',
  descrambleEvent: 'このイベント ID の番組だけを残す',
  descrambleTidy: 'ffmpeg 向けに、1 つのサービスの PID とストリーム構成を最初から最後まで固定する',
  descrambleThreads: 'ワーカースレッド数 (既定: コア数。パイプでは 2 つ少なく、最大 4)',
  descrambleRmp: 'カードを使わず、新しい RMP 受信機でテストストリームを解除する',
  descrambleRmpFile: '同上。"rmp new" で作った受信機を使う',
  descrambleEmmExample: 'フィルターとして動かし、カードの契約情報も更新する',
  descrambleOutDirExample: 'フォルダーごと解除して、別のフォルダーに書き出す',
  descrambleInPlaceExample: '録画をその場で解除して置き換える',
  descrambleServiceExample: '2 つのサービスを残す',
  descrambleEventExample: '番組を 1 つ切り出して、ffmpeg 向けに整える',

  // dird watch
  watch: 'ストリームを再生し、視聴、購入、メッセージ確認のためのページを開く',
  watchInArgument: '放送と同じ速さで再生するファイル、または URL。- は標準入力',
  watchLine: 'カードの発呼に使う回線。modem:PATH または tcp:HOST:PORT',
  watchState: '設定、購入履歴、メールの保存先 (既定: ユーザーの状態フォルダー)',
  watchRecording: 'パイプの入力を録画として扱う。放送と同じ速さで再生し、EMM とメールは無視する',
  watchNoRecording: 'ファイルをテスト放送として扱い、EMM とメールを受け取る',
  watchExample: '録画を再生し、そのページを開く',

  // dird check
  check: '録画のドロップやスクランブル残りを検査する（カード不要）',
  checkExample: 'フォルダー内の録画をすべて検査する',
  checkJsonExample: 'スクリプトから録画を 1 つ検査する',
  checkExitCodes: '終了コード: 0 正常、1 読取不可、2 使い方の誤り、3 未解除、4 破損',

  // dird remux
  remux: 'スクランブルのない MMT/TLV（4K 放送）を再生できる TS に変換する。カードは不要',
  remuxPcap: '代わりに TLV や ULE の IP パケットを Wireshark 用に書き出す',
  remuxPid: '--pcap のとき、この PID の ULE を読む。繰り返しやリストも可',
  remuxExample: 'スクランブルのない 4K 録画を再生できる形にする',
  remuxServiceExample: 'フィルターとして動かし、1 つのサービスだけを残す',
  remuxPcapExample: 'IP パケットを Wireshark 用に保存する',

  // dird satellite
  satellite: '4K 衛星放送（ISDB-S3）の信号を作る、または復号する',
  satelliteExample: 'テスト信号を作る',
  satelliteEncode: 'TS や TLV ストリームをシンボル（float32 の I と Q）に変換する',
  satelliteEncodeMode: '伝送モード。qpsk-1/2、またはスロット数つきで 16apsk-7/9:100,qpsk-1/2:20 など',
  satelliteEncodeAdd: '追加のストリーム（FILE または FILE@MODES）。繰り返し可',
  satelliteEncodeId: 'TMCC に書く各ストリームの ID（既定: 1,2,3 の順）',
  satelliteEncodeEmergency: '緊急警報放送の起動制御信号を立てる',
  satelliteEncodeNoise: 'この C/N になる白色雑音を加える',
  satelliteEncodePhase: '搬送波の位相を回す',
  satelliteEncodeOffset: '周波数のずれ（ラジアン/シンボル）を加える',
  satelliteEncodeSeed: '雑音の乱数の種（既定: 1）',
  satelliteEncodeExample: '雑音を加えたテスト信号を作る',
  satelliteEncodeAddExample: '雑音に強い伝送モードで 2 つめのストリームを加える',
  satelliteDecode: 'シンボルからストリームを取り出す。フレーム、搬送波、伝送モードは自動で検出',
  satelliteDecodeStream: '書き出すストリームの相対番号（既定: 最小のもの）',
  satelliteDecodePlot: '信号点配置を SVG に描く',
  satelliteDecodeThreads: 'ワーカースレッド数（既定: コア数、最大 6）',
  satelliteDecodeExample: '信号を復号し、信号点を描く',

  // dird store
  store: 'あとで再生できるよう、スクランブルされたまま蓄積する',
  storeExample: 'テスト放送を蓄積する',

  // dird play
  play: '蓄積したコンテンツを再生する',
  playDirArgument: '"store" か "pack" で作ったフォルダー',
  playOutArgument: 'ストリームならファイル、ファイル型ならフォルダー (既定: 標準出力)',
  playList: '再生せず、内容と料金を表示する',
  playJson: '--list の結果を JSON で出力する',
  playBuy: '販売中のものを購入する。本物のカードでは課金されることがある',
  playItem: '--buy で購入するもの。--list に出る ID か all。複数指定可',
  playService: 'ストリームのうち、このサービスだけを再生する',
  playFile: 'ファイル型コンテンツのうち、このファイルだけを再生する',
  playLicence: 'ダウンロードコンテンツのライセンス',
  playListExample: '内容と料金を見る',
  playExample: '解除してファイルに書き出す',

  // dird inspect
  inspect: 'サービス、番組、CA 情報、エラーを表示する（カード不要）',
  inspectExample: '録画の内容を見る',

  // dird guide
  guide: '番組表を出力する（カード不要）',
  guideJson: 'Mirakurun の番組情報と同じフィールド名の JSON で出力する',
  guideXmltv: 'XMLTV で出力する',
  guideTimeout: 'ライブ入力で番組表がそろうのを待つ秒数',
  guideExample: '番組表を XMLTV で保存する',

  // dird alert
  alert: '緊急地震速報のフレームを解読する',
  alertFileArgument:
    'フレーム（数字の行、ビットを詰めたバイナリ、1 ビット 1 バイトのいずれか）。- は標準入力',
  alertChanges: '変化だけを表示する（ライブ入力での既定。--json のときを除く）',
  alertEveryFrame: '同じ内容のフレームも表示する（ファイルでの既定）',
  alertJsonLines: 'フレームごとに 1 行の JSON を出力する',
  alertExample: 'ファイル内のフレームをすべて解読する',
  alertChangesExample: '変化があるたびにスクリプトへ渡す',

  // dird doctor
  doctor: 'カードが使えない原因を調べる',
  doctorExample: 'カードリーダーからカードまでを順に調べる',

  // dird readers
  readers: 'PC/SC のカードリーダーとカードを一覧表示する',
  readersExample: 'どのカードリーダーにカードがあるかを見る',

  // dird card
  card: 'カードと通信する',
  cardInfoExample: 'カードの ID を表示する',
  cardInfo: 'カードの ID、ATR、通電制御情報を表示する',
  cardSend: 'APDU をそのまま送り、応答を解読する',
  cardSendHexArgument: '引数 1 つにつき APDU 1 つ。例: "90 30 00 00 00"',
  cardSendExample: 'テストカードに ID を問い合わせる',
  cardCall: 'カードが要求しているセンターへの発呼を行う',
  cardCallLine: 'modem:PATH、またはループバックの tcp:HOST:PORT',
  cardCallExample: 'テスト用センターに発呼する',

  // dird centre
  centre: '停止するまでテストカードからの発呼を受け、購入内容を表示する',
  centreListen: '待ち受けるループバックのアドレス',
  centrePlan: '送出プラン。その EMM を、発呼してきたカードに送る',
  centreJson: '購入ごとに 1 行の JSON を出力する',
  centreExample: 'テストカードからの発呼を待つ',

  // dird emulator
  emulator: 'テストカードを作る、またはカードリーダーに挿す',
  emulatorExample: 'テストカードを作る',
  emulatorNew: 'テストカードのファイルを作る',
  emulatorNewId: 'カード ID（16 進数 12 桁）',
  emulatorNewBlank: 'ワーク鍵も契約もないカードにする。先に EMM の受信が必要になる',
  emulatorNewHousehold: 'この世帯のカードと蓄積コンテンツを共有する',
  emulatorNewKind: 'カードの種類',
  emulatorNewExample: '先に EMM の受信が必要なテストカードを作る',
  emulatorServe: '停止するまで、テストカードを仮想カードリーダーに挿す',
  emulatorServeFileArgument: 'カードファイル (既定: メモリー上の新しいカード)',
  emulatorServeVpcd: 'ループバックで vpcd に接続する',
  emulatorServeVpcdListen: 'ループバックで vpcd からの接続を待つ',
  emulatorServeSerial: 'シリアルポートで T=1 通信をする。必要なら ?echo=on や ?clock=HZ を付ける',
  emulatorServeCcid:
    'libccid が駆動するカードリーダーとして動作する。存在しないパスは疑似端末へのリンクになる',
  emulatorServeFault: 'わざと異常な動作をする。例: slow=500,mute=0.1,seed=7',
  emulatorServeExample: 'テストカードを PC/SC のプログラムから使えるようにする',
  emulatorServeCcidExample: '応答が失われる回線で、テストカードを libccid から使えるようにする',

  // dird headend
  headend: 'ストリームをテストカード用にスクランブルする',
  headendInArgument: 'スクランブルのないストリームのファイルまたは URL。- は標準入力',
  headendOutArgument: 'スクランブルしたストリーム。- は標準出力',
  headendPlan: 'サービス、ティア、PPV、EMM、メッセージを書いた YAML',
  headendExample: 'テストカードで解除できるストリームを作る',

  // dird pack
  pack: 'ファイルをテストカード用の蓄積コンテンツとして暗号化する',
  packFileArgument: '対象のファイル',
  packPlan: '形式、課金単位、料金を書いた YAML',
  packLicence: 'ダウンロードコンテンツのライセンスの出力先',
  packExample: '2 つのファイルを暗号化する',

  // dird rmp
  rmp: 'カード不要のテスト受信機を作る、または内容を表示する',
  rmpNewExample: 'テスト受信機を作る',
  rmpNew: 'RMP 受信機のファイルを作る',
  rmpNewModel: '機種 ID の番号 (既定: 1)',
  rmpNewMaker: 'メーカー ID の番号 (既定: 1)',
  rmpNewIndividualId: 'メッセージ用の ID、16 進数 16 桁 (既定: ランダム)',
  rmpInfo: '受信機の ID、放送局、メッセージを表示する',
  rmpInfoFileArgument: '受信機ファイル',
  rmpInfoExample: 'テスト受信機が受信した内容を見る',

  // dird conform
  conform: 'カードまたは受信機に対して適合性テストのスクリプトを実行する',
  conformScriptArgument: 'YAML スクリプト、scriptor のファイル、またはフォルダー (既定: 付属のテスト一式)',
  conformAllowChanges: 'カードの内容を変えうるスクリプトも実行する。本物のカードでは課金されることがある',
  conformProfile: 'カードが開ける ECM、EMM と鍵。YAML、または --record で書き出したもの',
  conformExampleProfile: 'テストカードのプロファイルを出力する',
  conformReceiver: '受信機を判定する。標準入力を処理するか、{in} と {out} を含むシェルコマンド',
  conformVpcd: '--receiver と併用し、ループバックで vpcd に接続する',
  conformVpcdListen: '--receiver と併用し、ループバックで vpcd からの接続を待つ',
  conformFilter: '名前、条項、ファイル名にこの文字列を含むスクリプトだけを実行する',
  conformList: '実行せず、スクリプトを一覧表示する',
  conformSchema: 'スクリプトの JSON Schema を出力する',
  conformJson: '結果を JSON で出力する',
  conformReport: 'JSON をファイルに書き出す',
  conformJunit: 'JUnit XML を書き出す',
  conformHtml: '条項の一覧表を HTML で書き出す',
  conformExample: '付属のテスト一式をテストカードで実行する',
  conformHtmlExample: '自作のスクリプトを実行し、結果を HTML で書き出す',
  conformReceiverExample: 'pcscd 経由でテストカードを使う受信機を判定する',

  // dird completion
  completion: 'コマンドとオプションを補完するシェルスクリプトを出力する',
  completionShellArgument: 'シェルの種類',
  completionBashExample: 'bash では ~/.bashrc に書く',
  completionZshExample: 'zsh では ~/.zshrc の compinit のあとに書く',
  completionFishExample: 'fish では一度だけ実行する',

  usageHeading: '使い方:',
  argumentsHeading: '引数:',
  optionsHeading: 'オプション:',
  commandsHeading: 'コマンド:',
  choicesLabel: '選択肢:',
  defaultLabel: '既定:',
};
