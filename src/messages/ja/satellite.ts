import type { SATELLITE as ENGLISH } from '../en/satellite.js';

export const SATELLITE: Record<keyof typeof ENGLISH, string> = {
  satelliteKernelMissing:
    '衛星信号用のカーネルを読み込めません。ビルド（npm run build）の完了と、SSE4.1 か NEON のある CPU が必要です。',
  satelliteModeUnknown:
    '"{mode}" という伝送モードはありません。{modulations} のどれかと {rates} のどれかを、16apsk-7/9 のようにつないでください。',
  decodingThreadFailed:
    '復号のスレッドが失敗しました（{cause}）。"dird satellite decode --threads 0" を試してください。',
  signalWithoutStreams: 'この信号には TS も TLV ストリームもありません。',
  signalLacksStream: 'この信号にストリーム {stream} はありません。次から選んでください: {streams}',
  emergencyFlagSet: 'TMCC の起動制御信号（緊急警報放送）が立っています。',
  emergencyFlagCleared: 'TMCC の起動制御信号（緊急警報放送）が解除されました。',
  signalFormat: '入力は、1 シンボル 1 サンプルの float32 の I と Q にしてください。',
  signalIsPacketStream:
    '入力は信号ではなく、パケットのストリームです。信号にするには "dird satellite encode" を使ってください。',
  tmccModesInvalid:
    'この信号の TMCC は、未定義の伝送モードか、1 フレームに合わないスロット数を示しています。',
  signalEmpty: '入力が空です。{format}',
  signalTooShort: '入力に ISDB-S3 の完全なフレーム（8.9 MB）がありません。{format}',
  tmccUnreadable:
    '入力に ISDB-S3 の同期信号はありますが、TMCC を読めません。信号が弱すぎるか、シンボル同期が外れています。',
  signalNotFound: '入力の先頭に ISDB-S3 の信号が見つかりません。{format}',
  slotCountWrong: '"{mode}" のスロット数が正しくありません。{limit} 以下の {unit} の倍数を指定してください。',
  tooManySatelliteStreams: '1 フレームに入るストリームは {limit} 個までです。数を減らしてください。',
  slotsDoNotAddUp:
    '伝送モードの合計は {taken} スロットですが、1 フレームは {slots} スロットです。合計を合わせるか、1 つの数を省いて残りを割り当ててください。',
  tooManySatelliteModes: '1 フレームに入る伝送モードは {limit} 個までです。数を減らしてください。',
};
