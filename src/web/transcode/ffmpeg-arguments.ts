/** A request only chooses among fixed arguments. All of them are known to ffmpeg 4.4 to 7. */
import { z } from 'zod';
import { FixedPid } from '../../remux/tidy/fixed-pmt.js';

/** Square pixels, even sides, and never more lines than the source has. */
const scaleTo = (lines: number): string =>
  `scale=w='2*trunc(min(${lines},ih)*dar/2+0.5)':h='2*trunc(min(${lines},ih)/2)'`;
const AT_MOST_30_FRAMES = "select='isnan(prev_selected_t)+gte(abs(t-prev_selected_t),0.025)'";
const EACH_FRAME = 'yadif=mode=send_frame:deint=interlaced';
const EACH_FIELD = 'yadif=mode=send_field:deint=interlaced';

const QUALITIES = {
  '360p': {
    filters: [AT_MOST_30_FRAMES, `${scaleTo(360)}:interl=-1:flags=bilinear`, EACH_FRAME],
    preset: 'ultrafast',
    rate: '3M',
  },
  // Scaling the fields first leaves the deinterlacer a third of the work.
  '540p': {
    filters: [AT_MOST_30_FRAMES, `${scaleTo(540)}:interl=-1:flags=bilinear`, EACH_FRAME],
    preset: 'ultrafast',
    rate: '6M',
  },
  '720p': { filters: [AT_MOST_30_FRAMES, EACH_FRAME, scaleTo(720)], preset: 'superfast', rate: '8M' },
  '1080p': { filters: [AT_MOST_30_FRAMES, EACH_FRAME, scaleTo(1080)], preset: 'veryfast', rate: '12M' },
  '1080p60': { filters: [EACH_FIELD, scaleTo(1080)], preset: 'veryfast', rate: '16M' },
};
type Quality = keyof typeof QUALITIES;
export const QUALITY_NAMES = Object.keys(QUALITIES) as Quality[];
export const DEFAULT_QUALITY: Quality = '540p';

export const choiceSchema = z.object({
  audio: z.enum(['0', '1']).default('0'),
  dual: z.enum(['main', 'sub', 'both']).default('main'),
  quality: z.enum(QUALITY_NAMES).default(DEFAULT_QUALITY),
});
export type Choice = z.output<typeof choiceSchema>;

/** These filters pick a language from dual mono that is coded as stereo. ffmpeg's decoder handles the other kind itself. */
const PANS = { main: ['pan=stereo|c0=c0|c1=c0'], sub: ['pan=stereo|c0=c1|c1=c1'], both: [] };

const PIPES_ONLY = '-protocol_whitelist pipe -f mpegts';

export function ffmpegArguments({ dual, quality }: Choice, isDualMono: boolean): string[] {
  const { filters, preset, rate } = QUALITIES[quality];
  const audioFilters = [
    'aresample=48000:async=1',
    'aformat=channel_layouts=stereo',
    ...(isDualMono ? PANS[dual] : []),
  ];
  return [
    '-hide_banner -nostdin -nostats -loglevel error',
    // Captions bypass ffmpeg, so video and audio must keep the broadcast's time stamps.
    '-copyts -correct_ts_overflow 0',
    `-scan_all_pmts 0 -fpsprobesize 0 -analyzeduration 2000000 -probesize 16000000 -dual_mono_mode ${dual}`,
    `${PIPES_ONLY} -i pipe:0 -map 0:a:0 -map 0:v:0?`,
    `-vf ${[...filters, 'setsar=1', 'format=yuv420p'].join(',')} -enc_time_base:v 1:90000`,
    `-c:v libx264 -preset ${preset} -tune zerolatency -crf 23 -maxrate ${rate} -bufsize ${rate} -g 60`,
    // The rate control needs a frame rate, which so short a probe may not find.
    `-x264-params fps=${filters.includes(EACH_FIELD) ? 60000 : 30000}/1001`,
    `-af ${audioFilters.join(',')} -c:a aac -aac_coder fast -b:a 192k`,
    `-streamid 0:${FixedPid.mainAudio} -streamid 1:${FixedPid.video} -mpegts_pmt_start_pid ${FixedPid.pmt}`,
    '-mpegts_copyts 1 -muxdelay 0 -omit_video_pes_length 0 -flush_packets 1',
    '-max_interleave_delta 1000000 -max_muxing_queue_size 1024',
    `${PIPES_ONLY} pipe:1`,
  ].flatMap((line) => line.split(' '));
}
