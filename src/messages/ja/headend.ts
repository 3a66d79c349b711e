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
};
