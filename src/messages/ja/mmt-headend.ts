import type { MMT_HEADEND as ENGLISH } from '../en/mmt-headend.js';

export const MMT_HEADEND: Record<keyof typeof ENGLISH, string> = {
  noHevcForMmt:
    'MMT/TLV は HEVC を運びますが、このストリームには HEVC がありません。先に変換してください: ffmpeg -i IN -c:v libx265 -g 32 -c:a aac hevc.ts',
  noHevcKeyFrame:
    'HEVC に、パラメーターセット付きのキーフレームがありません。もっと長い録画を指定してください。',
  unusualAacLayout:
    'AAC が、放送では使われない構成になっています。エンコードし直してください: ffmpeg -i IN -c:v copy -c:a aac -ac 2 stereo.ts',
  picturesLackOwnPes:
    'タイムスタンプ付きの PES がピクチャーごとに分かれていません。多重化し直してください: ffmpeg -i IN -c copy packed.ts',
  pictureTooLarge: '32 MiB を超えるピクチャーがあります。ビットレートの低いストリームを指定してください。',
  tooManyServicesForMmt:
    'ここで MMT/TLV に入れられるサービスは {limit} 個までです。"dird descramble --service" で減らしてください。',
};
