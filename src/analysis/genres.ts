/** The names of genres (STD-B10 part 2, annex H; for Brazil, ABNT NBR 15603-2). */
import type { RegionName } from '../tables/region.js';
import type { GenreCode } from '../tables/si/programme-descriptors.js';

/** The name of a genre or a subgenre. */
export interface GenreName {
  /** The name in English. */
  en: string;
  /** The name in Japanese. Brazil's genres have none. */
  ja?: string;
}

/** A genre and then its subgenres, each as Japanese=English. */
const JAPANESE = [
  'ニュース／報道=News|定時・総合=General|天気=Weather|特集・ドキュメント=Feature|政治・国会=Politics|経済・市況=Business|海外・国際=International|解説=Commentary|討論・会談=Debate|報道特番=Special report|ローカル・地域=Local|交通=Traffic',
  'スポーツ=Sports|スポーツニュース=Sports news|野球=Baseball|サッカー=Football|ゴルフ=Golf|その他の球技=Other ball games|相撲・格闘技=Sumo and martial arts|オリンピック・国際大会=International games|マラソン・陸上・水泳=Athletics and swimming|モータースポーツ=Motor sport|マリン・ウィンタースポーツ=Water and winter sports|競馬・公営競技=Racing',
  '情報／ワイドショー=Information|芸能・ワイドショー=Show business|ファッション=Fashion|暮らし・住まい=Home|健康・医療=Health|ショッピング・通販=Shopping|グルメ・料理=Cooking|イベント=Events|番組紹介・お知らせ=Previews',
  'ドラマ=Drama|国内ドラマ=Japanese drama|海外ドラマ=Foreign drama|時代劇=Period drama',
  '音楽=Music|国内ロック・ポップス=Japanese pop|海外ロック・ポップス=Foreign pop|クラシック・オペラ=Classical and opera|ジャズ・フュージョン=Jazz|歌謡曲・演歌=Kayokyoku and enka|ライブ・コンサート=Concert|ランキング・リクエスト=Charts and requests|カラオケ・のど自慢=Karaoke|民謡・邦楽=Traditional|童謡・キッズ=Songs for children|民族音楽・ワールドミュージック=World music',
  'バラエティ=Variety|クイズ=Quiz|ゲーム=Game show|トークバラエティ=Talk show|お笑い・コメディ=Comedy|音楽バラエティ=Music show|旅バラエティ=Travel show|料理バラエティ=Cookery show',
  '映画=Movie|洋画=Foreign film|邦画=Japanese film|アニメ=Animated film',
  'アニメ／特撮=Animation|国内アニメ=Japanese animation|海外アニメ=Foreign animation|特撮=Tokusatsu',
  'ドキュメンタリー／教養=Documentary|社会・時事=Society|歴史・紀行=History and travel|自然・動物・環境=Nature|宇宙・科学・医学=Science|カルチャー・伝統文化=Culture|文学・文芸=Literature|スポーツ=Sports documentary|ドキュメンタリー全般=General|インタビュー・討論=Interview',
  '劇場／公演=Theatre|現代劇・新劇=Modern play|ミュージカル=Musical|ダンス・バレエ=Dance|落語・演芸=Rakugo|歌舞伎・古典=Kabuki',
  '趣味／教育=Hobbies and education|旅・釣り・アウトドア=Outdoors|園芸・ペット・手芸=Gardening, pets and crafts|音楽・美術・工芸=Arts|囲碁・将棋=Go and shogi|麻雀・パチンコ=Mahjong and pachinko|車・オートバイ=Motoring|コンピュータ・ＴＶゲーム=Computers and games|会話・語学=Languages|幼児・小学生=Children|中学生・高校生=Secondary school|大学生・受験=University|生涯教育・資格=Adult education|教育問題=Education policy',
  '福祉=Welfare|高齢者=Old age|障害者=Disability|社会福祉=Social welfare|ボランティア=Volunteering|手話=Sign language|文字（字幕）=Captions|音声解説=Audio description',
];

const BRAZILIAN =
  'News|Sports|Education|Soap opera|Miniseries|Series|Variety|Reality show|Information|Comedy|Children|Erotic|Movie|Shopping and prizes|Debate';

/** The nearest class of DVB, by which Tvheadend sorts and colours. */
const DVB_CLASSES = [
  'News / Current affairs',
  'Sports',
  'Leisure hobbies',
  'Movie / Drama',
  'Music / Ballet / Dance',
  'Show / Game show',
  'Movie / Drama',
  'Cartoons / Puppets',
  'Education / Science / Factual topics',
  'Performing arts',
  'Leisure hobbies',
  'Social / Political issues / Economics',
];

const NAMES: Record<RegionName, GenreName[][]> = {
  japan: JAPANESE.map((row) =>
    row.split('|').map((pair) => ({ ja: pair.split('=')[0], en: pair.split('=')[1] })),
  ),
  brazil: BRAZILIAN.split('|').map((en) => [{ en }]),
};

/** The genre, and its subgenre if that has a name. Nothing for "other", or for a note such as "may overrun". */
export function genreNames({ lv1, lv2 }: GenreCode, region: RegionName): GenreName[] {
  const row = NAMES[region].at(lv1) ?? [];
  return [...row.slice(0, 1), ...row.slice(lv2 + 1, lv2 + 2)];
}

export function dvbClassOf({ lv1 }: GenreCode, region: RegionName): string | undefined {
  return region === 'japan' ? DVB_CLASSES.at(lv1) : undefined;
}
