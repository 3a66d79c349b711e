import type { FILES as ENGLISH } from '../en/files.js';

export const FILES: Record<keyof typeof ENGLISH, string> = {
  systemCallFailed: '{action}に失敗しました: {reason}。',
  libraryBundled:
    'dird は自身のファイルを読み込むため、バンドルに含めると動きません。external に指定し (esbuild では --external:dird)、バンドルと同じ場所にインストールしてください。',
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
  stoppedWithoutOutput: '途中で中断したため、出力は残していません。',
  stoppedReading: '{name} の途中で中断しました。',
  stoppedWithInputsLeft: 'すべての入力を読み込む前に中断しました。',
  stoppedStoring: '途中で中断したため、何も蓄積していません。',
  unknownRegion: '"{region}" という地域はありません。次から選んでください: {names|, }',
  inspectionTooLarge:
    'テーブルの内容が 1 つのストリームの上限を超えたため、一部のサービスや番組を省きました。',
  scheduleIncomplete: '{name} の番組表は {seconds} 秒ではそろいませんでした。--timeout を長くしてください。',
  guideFull:
    '入力の番組情報が、番組表の上限（メモリー上で {megabytes} MB）を超えました。残りは読み込んでいません。一度に指定する入力を減らしてください。',
  guideEmpty:
    '入力に番組情報がありません。EIT（PID 0x12 またはパケット ID 0x8000）が必要ですが、録画ソフトによっては保存されません。',
  guideLacksServices:
    '番組表に収まらないため、一部のサービスを省きました。一度に指定する入力を減らしてください。',
  badGuideTimeout: 'timeout には 0 より大きい秒数を指定してください。',
  jsonNeedsStandardOutput:
    '--json は標準出力を使いますが、そこにはストリームを書き出します。--report でファイルを指定してください。',
  checkStopped: '録画 {total} 件のうち {done} 件で中断しました。残りは検査していません。',
  tooManyStreams: '引数が多すぎます。入力が複数あるときは --out-dir か --in-place を使ってください。',
  inPlaceWouldLose:
    '--in-place では、--service、--event、--tidy、--strip-null で除いた部分が二度と戻りません。--out-dir を使ってください。',
  scrambledInputCure:
    'テスト用のストリームなら、先に "dird descramble" で解除してください。実際の 4K・8K 放送は dird では解除できないので、スクランブルのない録画が必要です。',
  inputScrambled: '入力はスクランブルされています。{cure}',
  remuxServiceAbsent: '入力にサービス {serviceId} はありません。次から選んでください: {serviceIds|, }',
  tooManyServicesForTs: 'TS に入るサービスは {limit} 個までです。数を減らしてください。',
  inputWithoutMpTable:
    '入力に MP テーブルがなく、サービスがわかりません。IP パケットを取り出すには --pcap を付けてください。',
  inputWithoutHevcOrAac: '入力に HEVC 映像も AAC 音声もありません。中身は "dird inspect" で確認できます。',
  inputWithoutFrames:
    '入力に再生できるフレームがありません。短すぎるか、タイムスタンプがないか、誤った鍵で解除されています。詳しくは "dird check" で確認できます。',
  inputIsTsAlready:
    '入力は MMT/TLV ではなく、すでに TS です。サービスを選ぶには "dird descramble --service" を使ってください。IP パケットを取り出すには --pcap を付けてください。',
  scrambledPartLeftOut: '入力のこの部分はスクランブルされています。スクランブルされた部分は除きます。',
  remuxedVideo: '  HEVC 映像 (PID {pid}): {frames}',
  remuxedAudio: '  AAC 音声 (PID {pid}): {frames}',
  remuxedWithGaps: '    パケットの欠落 {gaps:,} か所、除いたフレーム {dropped:,}',
  remuxedService: 'サービス {serviceId}、長さ {duration}',
  remuxedWithoutCaptions: '  字幕は引き継ぎません。',
  remuxedWithJoins: '時刻の飛びを {joins:,} か所つなぎました。',
  scrambledPacketsLeftOut: 'スクランブルされたパケットを {count:,} 個除きました。{cure}',
  pidNeedsPcap: '--pid は --pcap と一緒に使います。それを付けるか、--service で選んでください。',
  plotIsInputOrOutput: '図の出力先が、入力か出力と同じファイルです。別の名前を指定してください。',
  moreIdsThanStreams: 'ID がストリームより多くあります。1 つずつ指定してください。',
  outputIsInput: '出力と入力が同じファイルです。出力を別の名前にしてください。',
  standardInputTwice: '標準入力から読めるストリームは 1 つだけです。ほかはファイルを指定してください。',
  badOption: 'オプション "{option}" が正しくありません（{problem}）。',
  signalStream: 'ストリーム {number}: {type}、ID 0x{id}、{slots} スロット',
  signalMode: '伝送モード {mode}、{slots} スロット',
  signalModeWithRings: '伝送モード {mode}、{slots} スロット、信号点配置信号による半径比 {ratios|, }',
  signalEncoded: '{frames}（{seconds} 秒）を書き出しました。',
  signalQuality: 'C/N {decibels} dB、周波数のずれ {kilohertz} kHz',
  signalMirrored: 'I と Q が入れ替わっています。',
  signalInterrupted: 'TMCC を読めなかったフレーム {framesWithoutTmcc:,}、再同期 {relocks:,} 回',
  ldpcIterations: 'LDPC の反復は 1 スロットあたり {mean} 回、最大 {most} 回',
  signalDecoded:
    '{frames}からストリーム {stream} を書き出しました。{slots:,} スロットのうち、失われたものは {lostSlots:,} です。',
  slotsUncorrected:
    '訂正できないスロットが {count:,} 個ありました。その箇所では、伝送モードに対して信号が弱すぎます。',
  badUrlTimeout:
    'DIRD_URL_TIMEOUT が "{typed}" になっています。0 より大きく 86400 以下の秒数を指定してください。',
  urlForbidden:
    '{name} を読み込めません: サーバーの応答は {status} でした。URL のユーザー名とパスワード、サーバーがこのコンピューターからの接続を許可しているかを確認してください。',
  urlNotFound:
    '{name} を読み込めません: サーバーの応答は {status} でした。URL を確認してください。Mirakurun では /api/channels と /api/services に一覧があります。',
  urlUnavailable:
    '{name} を読み込めません: サーバーの応答は {status} でした。Mirakurun の場合、空いているチューナーがありません。しばらくしてから試してください。',
  urlRefused:
    '{name} を読み込めません: サーバーの応答は {status} でした。URL とサーバーのログを確認してください。',
  urlNotListening:
    '{name} を読み込めません: 接続先が待ち受けていません。ポートを確認し、サーバーを起動してください。',
  urlHostUnknown: '{name} を読み込めません: ホストが見つかりません。ホスト名を確認してください。',
  urlClosedWithoutAnswer:
    '{name} を読み込めません: サーバーが応答せずに接続を切りました。サーバーのログを確認してください。',
  urlCertificateUntrusted:
    '{name} を読み込めません: 証明書を信頼できません（{code}）。自分で作った証明書なら、そのファイルを NODE_EXTRA_CA_CERTS に指定してください。',
  urlOtherProtocol:
    '{name} を読み込めません: サーバーのプロトコルが違います。ポートと、http: か https: かを確認してください。',
  urlUnreachable:
    '{name} を読み込めません: サーバーに接続できません（{cause}）。アドレスとネットワークを確認してください。',
  stoppedBeforeAnswer: '{name} が応答する前に中断しました。',
  urlTimedOut:
    '{name} を読み込めません: {seconds} 秒待っても応答がありません。サーバーを確認するか、DIRD_URL_TIMEOUT の秒数を増やしてください。',
  urlBadRedirect:
    '{name} を読み込めません: リダイレクト先が http: や https: の URL ではありません。サーバーを確認してください。',
  urlInsecureRedirect:
    '{name} を読み込めません: https: から、暗号化されていない {origin} にリダイレクトされます。信頼できる場合は、その http: の URL を直接指定してください。',
  urlInvalid:
    '{name} は正しい URL ではありません。パスワードの中では / を %2F、? を %3F、# を %23 と書いてください。',
  urlCompressed:
    '{name} を読み込めません: サーバーが圧縮して送ってきます。録画ファイルの圧縮を無効にしてください。',
  urlTooManyRedirects:
    '{name} を読み込めません: リダイレクトが {limit} 回を超えました。サーバーを確認してください。',
  connectionCut: '{name} との接続が {megabytes} MB で切れました。サーバーとネットワークを確認してください。',
  connectionStalled:
    '{name} からの受信が {megabytes} MB で {seconds} 秒間止まりました。サーバーを確認するか、DIRD_URL_TIMEOUT の秒数を増やしてください。',
  cutButKept: '{cut}受信できた分は {name} に残しています。',
  noInput: '入力がありません。ファイルを指定するか、パイプでストリームを渡してください。',
  outputIsUrl: 'URL "{url}" には書き込めません。ファイルを指定してください。',
  wholeOutputInDraft: '{failure}出力はすべて "{draft}" に残っています。',
  stoppedWithoutFifoReader: '"{path}" を読み出すプログラムがないまま中断しました。',
  streamToTerminal: 'ストリームは端末に出力できません。出力ファイルを指定するか、パイプにつないでください。',
  fileIsUrl: '"{url}" は URL です。保存してから、そのファイルを指定してください。',
  fileIsPipeOrDevice: '"{path}" はパイプかデバイスです。ファイルを指定してください。',
  linkTargetNotUtf8: '"{path}" のリンク先の名前が UTF-8 ではありません。そのファイルの名前を変えてください。',
  noRecordings:
    '録画ファイルが見つかりません。フォルダーでは .ts、.m2ts、.mts、.m2t、.mmts、.tlv のファイルを探します。',
  noNameAllowed: 'ここには何も指定できません。',
  didYouMean: '"{name}" の間違いではありませんか？',
  useOneOf: '次から選んでください: {names|, }',
  addressNotHostPort:
    '"{address}" は HOST:PORT の形式ではありません。127.0.0.1:35963 のように指定してください。',
  addressNotLoopback:
    '"{address}" はこのコンピューターではありません。dird はカードをネットワークで共有しません。127.0.0.1 を使ってください。',
  addressSpaceTooSmall:
    'メモリーを確保できません。Node は WebAssembly 用に 10 GB のアドレス空間を予約します（実際の使用量はわずかです）。上限（ulimit -v、systemd では LimitAS）を上げるか、NODE_OPTIONS=--disable-wasm-trap-handler を設定してください。',
  optionOutOfRange: '{name} には {lowest}〜{highest} の整数を指定してください。',
  serviceListEmpty: 'サービスのリストが空です。サービスを指定するか、リストを省いてください。',
  tidyNeedsOneService: '整形したストリームに入れられるサービスは 1 つです。1 つだけ指定してください。',
  eventNeedsOneService: '番組の切り出しは 1 つのサービスが対象です。1 つだけ指定してください。',
  tidyStreamStillScrambled:
    '整形したストリームには ECM がないため、残ったスクランブルはあとから解除できません。元のファイルを残しておいてください。',
  progressOf: '{done} / {total}',
  progressLeft: '残り {duration}',
  progressLeftInAll: '全体 {duration}',
  guideDelayed: '遅延',
  guideRelay: 'サービス {serviceId} で放送継続',
  guideMinutes: '{minutes} 分',
  guideEvent: 'イベント',
  guideService: 'サービス {serviceId}{name}  (ネットワーク {networkId})',
  itemNeedsBuy: '--item は --buy と一緒に使います。',
  outputInStoredFolder: '出力先が蓄積フォルダーの中です。別の場所を指定してください。',
  storedStreamHasNoFiles: 'これは蓄積したストリームで、ファイルは含まれていません。--file を外してください。',
  fileContentNeedsFolder:
    'ファイル型コンテンツはフォルダーに出力します。フォルダーを指定するか、--file でファイルを 1 つ選んでください。',
  fileContentHasNoServices:
    'これはファイル型コンテンツで、サービスはありません。--service を外してください。',
  storedFileAbsent: '"{folder}" にファイル "{file}" はありません。{suggestion}',
  jsonNeedsList: '--json は --list と一緒に使います。',
  listTakesNoOutput: '--list は何も再生しません。出力の指定を外してください。',
  filesPlayed: 'ファイルを {count:,} 個再生しました。',
};
