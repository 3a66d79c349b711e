import type { COMMON as ENGLISH } from '../en/common.js';

export const COMMON: Record<keyof typeof ENGLISH, string> = {
  labelled: '{label}: {text}',
  warning: '{program}: 警告: {text}',
  sentences: '{items|}',
  commaList: '{items|、}',
  semicolonList: '{items|、}',
  standardInput: '標準入力',
  standardOutput: '標準出力',
  byteCount: '{count:,} バイト',
  binaryDigitCount: '2 進数 {count:,} 桁',
  hexDigitCount: '16 進数 {count:,} 桁',
  packetCount: '{count:,} パケット',
  pesHeaderCount: 'PES ヘッダー {count:,} 個',
  dropCount: 'ドロップ {count:,} 件',
  errorPacketCount: 'エラーパケット {count:,} 個',
  badSectionCount: '不正なセクション {count:,} 個',
  frameCount: '{count:,} フレーム',
  transportStreamCount: 'TS {count:,} 本',
  tlvStreamCount: 'TLV ストリーム {count:,} 本',
  transportErrorCount: 'エラーパケット {count:,} 個',
  quotedSentence: '{sentence:.}',
};
