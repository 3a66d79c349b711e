/** Why the page cannot play a service through ffmpeg. */
export const TRANSCODING = {
  videoQueryInvalid: 'Use audio=0 or 1, dual=main, sub or both, and quality={qualities|, }.',
  tooManyTranscoders: '{limit} pictures are playing. Close one.',
  streamChangedBeforeVideo: 'The stream changed before its first picture. Try again.',
  nothingToTranscode: 'This service has no picture or sound that ffmpeg can play. Choose another.',
  ffmpegTooSlow: 'ffmpeg cannot keep up. Choose a lower quality.',
  ffmpegNotStarted: 'Cannot run ffmpeg: {cause}. Try again.',
  ffmpegStopped: 'ffmpeg stopped, saying "{said}". Try another service or quality.',
  ffmpegMissing: 'The picture needs ffmpeg. {cure}',
  ffmpegFails: 'The picture needs an ffmpeg that runs, and this one fails. {cure}',
  ffmpegLacksX264: 'The picture needs an ffmpeg with libx264, which this one lacks. {cure}',
  installFfmpeg:
    'Install it with "sudo apt install ffmpeg" or "brew install ffmpeg", or from https://ffmpeg.org/download.html.',
} as const;
