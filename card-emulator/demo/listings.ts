/** What each service shows from 22:00 on, over and over. A genre is the two nibbles of STD-B10 part 2, annex H. */

export type ScheduleEntry = [minutes: number, genre: number, title: string, story: string];

export const GENERAL: ScheduleEntry[] = [
  [60, 0x80, 'Deep Sea / 深海の世界', '光の届かない海で暮らす生き物を追う。'],
  [30, 0x52, 'Late Laughs / 今夜も大笑い', '若手の芸人が新作を持ち寄る。'],
  [30, 0x70, 'Robot Cat Post / ねこの郵便屋', '迷子の手紙を届けに、となり町へ。'],
  [90, 0x42, 'Concert Hall / 名曲の時間', '春にちなんだ管弦楽を集めて。'],
  [30, 0x00, 'News / ニュース', '国内と海外の動きをまとめて伝える。'],
  [45, 0x25, 'Kitchen Notes / 旬の台所', '新たまねぎで作る三つのおかず。'],
  [15, 0x01, 'Weather / 天気予報', '各地の空模様と桜の便り。'],
  [60, 0xa2, 'Sketchbook / はじめての水彩', '三色の絵の具で港の朝を描く。'],
  [60, 0x51, 'Word Race / ことばクイズ', '四つの家族が知恵を競う。'],
];

export const DRAMAS: ScheduleEntry[] = [
  [60, 0x30, 'The Bakery / 坂の上のパン屋', '店を継いだ姉妹に、大きな注文が入る。'],
  [90, 0x31, 'Northern Line / 北の捜査線', '雪の町で消えた時計職人を捜す。'],
  [30, 0x70, 'Star Garden / 星の庭', '宇宙船の温室で、初めての花が咲く。'],
  [120, 0x32, 'The Ferryman / 渡し守', '江戸の川辺で起きた騒動の行方。'],
  [60, 0x90, 'On Stage / 小劇場の夜', '駅の待合室を舞台にした二人芝居。'],
];

export const SPORTS: ScheduleEntry[] = [
  [30, 0x10, 'Sports Desk / スポーツニュース', '試合の結果と選手の声。'],
  [180, 0x11, 'Baseball / 野球中継', '開幕三連戦の第二戦。'],
  [60, 0x86, 'The Long Run / 走る人', '引退を決めた走者の最後の一年。'],
  [120, 0x12, 'Football / サッカー中継', '首位を争う二チームが対戦する。'],
  [90, 0x13, 'Golf / ゴルフ', '海沿いのコースで迎える最終日。'],
];

export const FILMS: ScheduleEntry[] = [
  [120, 0x60, 'Red Dunes / 赤い砂丘', '地図にない井戸を探す隊商の旅。'],
  [90, 0x62, 'Paper Moonlight / 折り紙の月', '紙の鳥が夜の町を飛ぶ長編アニメ。'],
  [30, 0x27, 'Coming Soon / 新作案内', '今月の新作を予告編で紹介する。'],
  [150, 0x61, 'The Last Signal / 最後の電波', '山の送信所を守った技師の物語。'],
  [90, 0x40, 'Live at Dusk / 夕暮れライブ', '野外公演の全曲を収録。'],
];
