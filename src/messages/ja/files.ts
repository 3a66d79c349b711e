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
};
