import type { HEADEND as ENGLISH } from '../en/headend.js';

export const HEADEND: Record<keyof typeof ENGLISH, string> = {
  pidAlreadyUsed:
    'PID {pid} はストリームですでに使われています。プランで別の ecmPid または emmPid を指定してください。',
  mmtKeepsItsGuide:
    '入力はすでに MMT/TLV なので、元の番組表がそのまま使われます。プランから name と programmes を削除してください。',
  nothingToScramble:
    'ストリームに PAT と PMT、または MP テーブルがないため、スクランブルするものがありません。完全な録画を指定してください。',
  plannedServiceMissing:
    'プランにあるサービス {serviceId} がストリームにありません。次から選んでください: {services|, }',
  pmtTooLongForCa: 'PMT に CA 記述子を入れる余地がありません。ストリームをいくつか取り除いてください。',
  mmtWithRmpOrPlayback:
    'MMT/TLV では rmp も playback も使えません。プランから削除するか、TS を指定してください。',
  mmtWithMulti2:
    'MMT/TLV は MULTI2 ではスクランブルできません。プランの cipher を aes または camellia にしてください。',
  caSystemStillNamed:
    'ストリームに CA システムの記述が残っています。一度もスクランブルされていないものを指定してください。',
  compressedIpAtIpLayer:
    '圧縮 IP は IP 層ではスクランブルできません。完全な IP ヘッダーを持つストリームを指定するか、layer: mmtp にしてください。',
  mmtpExtensionInTheWay:
    'MMTP パケットのヘッダー拡張のために、スクランブル情報を入れられません。拡張を取り除いてください。',
  inputAlreadyScrambled:
    '入力はすでにスクランブルされています。スクランブルのないストリームを指定するか、先に解除してください。',
  packetTooLongToScramble:
    'パケットにスクランブル情報を加える余地がありません。もっと小さいパケットにしてください。',
  packFileCountOutOfRange: 'ファイルは 1〜{limit} 個指定してください。',
  packNameNotPlain:
    '"{name}" は蓄積コンテンツの名前に使えません。コロン、制御文字、前後の空白のない名前に変えてください。',
  packNameTaken: '"{name}" という名前はフォルダー内ですでに使われています。ファイル名を変えてください。',
  plannedFileMissing: 'プランにある "{name}" が、指定されたファイルの中にありません。{suggestion}',
  fileInTwoUnits: 'プランで同じファイルが 2 つのユニットに入っています。1 つだけにしてください。',
  downloadNeedsLicenceFile:
    'ライセンスを別のファイルにするのはダウンロードだけです。"form: download" と --licence は、両方指定するか、両方外してください。',
  unitWithoutFile:
    'プランのユニット {unit} にファイルがありません。ファイルを割り当てるか、ユニットを削除してください。',
  topUpNeedsUpdateNumber:
    'EMM は繰り返し送られるため、topUp を 1 回だけ数えるには updateNumber が必要です。追加してください。',
  freeContentWithTerms: '無料のコンテンツに tiers や price は付けられません。どちらかを削除してください。',
  freeProgrammeWithTerms: '無料の番組に tiers や ppv は付けられません。どちらかを削除してください。',
  unitIdUsedTwice: '同じ id のユニットが 2 つあります。別々の id を付けてください。',
  downloadWithSeveralUnits: 'ダウンロードのライセンスは 1 つなので、ユニットも 1 つにしてください。',
  playbackTermsStartLate:
    'イベントに playback の条件がありますが、その前の部分にはありません。そちらにも指定してください。',
  servicePlannedTwice: '同じサービスの項目が 2 つあります。1 つにまとめてください。',
  pidPlannedTwice: '同じ ecmPid または emmPid が 2 回使われています。別々の値にしてください。',
  rmpAndPlaybackNeedMulti2: 'rmp と playback は MULTI2 でのみ使えます。cipher を削除してください。',
  guideNeedsMmt:
    'name と programmes は MMT/TLV を作るときに使います。"format: mmt" を加えるか、これらを削除してください。',
  mmtWithStreamTerms:
    'MMT/TLV では、サービスのストリームはすべて同じ条件になります。"streams" を削除してください。',
  workKeyListEmpty: 'リストが空です。番号を 1 つか 2 つ指定してください。',
  expectedErasureRule: '消去の規則',
  expectedMessageKind: 'メッセージの種類',
  expectedFileContentForm: 'ファイル型コンテンツの形式',
  expectedCipher: '暗号の名前',
  expectedOutputFormat: '形式',
  expectedDescriptorPlace: '記述子を置く場所',
  expectedLayer: '層の名前',
  expectedRecordingRule: '録画の規則',
  expectedEcmForm: 'ECM の形式',
  expectedDeviceIdKind: 'デバイス ID の種類',
  expectedCopyRule: 'コピーの規則',
  expectedCheckLevel: '検査のレベル',
  expectedAribText: 'ASCII と JIS X 0208 で {limit} バイトまでのテキスト',
  shortenText: '短くしてください。',
  replaceCharacter: '"{character}" を別の文字にしてください。',
  automaticMessageTooLong:
    'カードに保存できるテキストは {limit} バイトまでです。残りは preset に移してください。',
  utf8TextTooLong: 'UTF-8 で {limit} バイトを超えています。短くしてください。',
  aribTextTooLong: '{limit} バイトを超えています。短くしてください。',
};
