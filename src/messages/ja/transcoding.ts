import type { TRANSCODING as ENGLISH } from '../en/transcoding.js';

export const TRANSCODING: Record<keyof typeof ENGLISH, string> = {
  videoQueryInvalid:
    'audio には 0 か 1、dual には main、sub、both のどれか、quality には {qualities|、} のどれかを指定してください。',
  tooManyTranscoders: '映像を {limit} 本再生中です。どれかを閉じてください。',
  streamChangedBeforeVideo: '最初の映像が出る前にストリームが変わりました。もう一度試してください。',
  nothingToTranscode:
    'このサービスには、ffmpeg が再生できる映像も音声もありません。別のサービスを選んでください。',
  ffmpegTooSlow: 'ffmpeg の処理が追いつきません。画質を下げてください。',
  ffmpegNotStarted: 'ffmpeg を実行できません: {cause}。もう一度試してください。',
  ffmpegStopped: 'ffmpeg が "{said}" と出力して停止しました。別のサービスか画質を試してください。',
  ffmpegMissing: '映像の再生には ffmpeg が必要です。{cure}',
  ffmpegFails: '映像の再生には ffmpeg が必要ですが、この ffmpeg は動きません。{cure}',
  ffmpegLacksX264: '映像の再生には libx264 付きの ffmpeg が必要ですが、この ffmpeg にはありません。{cure}',
  installFfmpeg:
    '"sudo apt install ffmpeg" や "brew install ffmpeg"、または https://ffmpeg.org/download.html からインストールしてください。',
};
