import type { Catalogue } from '../translator.js';

/** The output of check, inspect, guide and alert. */
export const REPORTS: Catalogue = {
  '{} is a transport stream, which holds no frame. Give the bits of the AC channel, from a demodulator.':
    '{@1} は TS で、フレームは含まれていません。復調器から取り出した AC のビット列を指定してください。',
  '{} holds no frame in {} of binary data. Give frames of 204 bits, packed with the high bit first, or with a byte for each bit.':
    '{@1} のバイナリデータ {!2}にフレームがありません。204 ビットのフレームを、上位ビットから詰めた形式か、1 ビットを 1 バイトにした形式で指定してください。',
  '{} holds no frame: line {} has {}. Give one a line, as 204 binary or 51 hex digits.':
    '{@1} にフレームがありません（{#2} 行目: {@3}）。1 行に 1 つ、2 進数 204 桁か 16 進数 51 桁で指定してください。',
  '{} holds no frame. Give one a line, as 204 binary or 51 hex digits.':
    '{@1} にフレームがありません。1 行に 1 つ、2 進数 204 桁か 16 進数 51 桁で指定してください。',
  'A frame is {} binary digits.': 'フレームは 2 進数 {#1} 桁です。',
  "The alert's {} is out of range for its {} bits. Correct it.":
    '警報の {1} が {#2} ビットに収まりません。値を直してください。',
  '"{}" is not a warning area. Use one of: {}.':
    '"{1}" は警報の対象地域ではありません。次から選んでください: {2}',
  "The alert's information must be 57 binary digits.":
    '警報の information は 2 進数 57 桁で指定してください。',
  'the character "{}"': '使えない文字 "{1}"',
  '{} still scrambled': 'スクランブル残り {!1}',
  '{} opened with a wrong key': '誤った鍵で解除された {!1}',
  '{} of junk': '不要なデータ {!1}',
  'nothing but null packets': 'NULL パケットしかありません',
  '{}: {} sound, {} scrambled, {} damaged, {} unreadable.':
    '{!1}: 正常 {#2}、未解除 {#3}、破損 {#4}、読取不可 {#5}',
  recording: '通信記録',
  'What is still scrambled can be opened with your card: run "dird descramble --in-place" on it.':
    '残っているスクランブルは、お手持ちのカードで解除できます。"dird descramble --in-place" を実行してください。',
  'What was opened with a wrong key cannot be repaired. Descramble the original again, if you have it.':
    '誤った鍵で解除された部分は修復できません。元のファイルがあれば、解除し直してください。',
  'damaged: B4 to B16 are not the sync word': '破損: B4〜B16 が同期信号ではありません',
  'damaged: too many bit errors to correct': '破損: ビット誤りが多すぎて訂正できません',
  'damaged: the CRC is wrong': '破損: CRC が一致しません',
  'damaged: its start/end flag contradicts its signal': '破損: 開始/終了フラグと信号識別が矛盾しています',
  'The frames are packed, eight bits to a byte.': 'フレームは 8 ビットを 1 バイトに詰めた形式です。',
  'The frames have a byte for each bit.': 'フレームは 1 ビットを 1 バイトにした形式です。',
  'nothing to report (broadcaster {})': '警報なし（放送事業者 {#1}）',
  'a signal that the notice does not define': '告示に定義のない信号',
  '{}regional safety information {}': '{!1}地域の防災・安全情報 {2}',
  "(outside this station's coverage)": '（この局の放送区域外）',
  '{}earthquake warning for {}{}': '{!1}緊急地震速報 対象地域: {@2}{!3}',
  'no area': 'なし',
  '{}earthquake warning {} is cancelled': '{!1}緊急地震速報 {#2} は取り消されました',
  '{}earthquake warning {}: epicentre {}, {} km deep{}': '{!1}緊急地震速報 {#2}: 震央 {3}、深さ {#4} km{!5}',
  '; {} corrected': '（{!1}を訂正）',
  'not a frame: it has {}; give 204 binary or 51 hex digits':
    'フレームではありません（{@1}）。2 進数 204 桁か 16 進数 51 桁で指定してください',
  'Line {}: {}': '{#1} 行目: {@2}',
  'Frame {}: {}': 'フレーム {#1}: {@2}',
  '{} is larger than the limit of {} MiB. Check the name, or pipe it in.':
    '{@1} は上限の {#2} MiB を超えています。名前を確認するか、パイプで渡してください。',
  '{} of {} could not be read.': '{!2}のうち {#1} 個を読み取れませんでした。',
  'There is no recording there. In a folder, dird looks for .ts, .m2ts, .mts, .m2t, .mmts and .tlv files.':
    '録画ファイルが見つかりません。フォルダーでは .ts、.m2ts、.mts、.m2t、.mmts、.tlv のファイルを探します。',
  'Stopped after {} of {} recordings. The rest were not checked.':
    '録画 {#2} 件のうち {#1} 件で中断しました。残りは検査していません。',
  'The schedule of {} was not complete after {} s. Give a longer --timeout.':
    '{@1} の番組表は {#2} 秒ではそろいませんでした。--timeout を長くしてください。',
  'goes on on service {}': 'サービス {#1} で放送継続',
  '{} min': '{#1} 分',
  'Service {}{}  (network {})': 'サービス {#1}{2}  (ネットワーク {#3})',
  'The input lists no programme. It needs the EIT, on PID 0x12 or packet ID 0x8000, which some recorders leave out.':
    '入力に番組情報がありません。EIT（PID 0x12 またはパケット ID 0x8000）が必要ですが、録画ソフトによっては保存されません。',
  'The inputs list more than a guide can hold, and some services are left out. Give fewer at a time.':
    '番組表に収まらないため、一部のサービスを省きました。一度に指定する入力を減らしてください。',
  'MPEG-1 video': 'MPEG-1 映像',
  'MPEG-2 video': 'MPEG-2 映像',
  'MPEG-1 audio': 'MPEG-1 音声',
  'MPEG-2 audio': 'MPEG-2 音声',
  'captions or PES data': '字幕または PES データ',
  'data carousel': 'データ放送',
  'AAC audio': 'AAC 音声',
  'H.264 video': 'H.264 映像',
  'H.265 video': 'H.265 映像',
  'copy freely': 'コピーフリー',
  'copying is up to the operator': '事業者の定義による',
  'copy one generation': '1 世代のみコピー可',
  'copy never': 'コピー禁止',
  ', a partial TS': '、パーシャル TS',
  'superimposed text': '文字スーパー',
  'stream type 0x{}': 'ストリーム形式 0x{1}',
  'Conditional playback, system': '限定再生システム',
  'CA system': 'CA システム',
  'no ECM': 'ECM なし',
  'EMMs of system {} are on stream {} of network {}, for {} min':
    'システム {#1} の EMM: ネットワーク {#3} の TS {#2} で送出、通電 {#4} 分',
  'Contract unit {} of system {} {}': 'システム {#2} の課金単位 {#1} {3}',
  'Messages of broadcaster {}, grace period {}, for services: {}':
    '事業体 {#1} のメッセージ、猶予期間 {#2}、対象サービス: {@3}',
  'Copy control: {}': 'コピー制御: {!1}',
  'Content availability: output {} protected, retention state {}':
    'コンテンツ利用: 出力保護{!1}、一時蓄積の状態 {#2}',
  'need not be': '不要',
  'must be': '必要',
  'Parental rating ({}): {}': '視聴年齢制限 ({1}): {!2}',
  'code {}': 'コード {#1}',
  'from age {}': '{#1} 歳以上',
  'EMERGENCY warning {} for service {}, class {}, areas: {}':
    '緊急警報放送 {!1}: サービス {#2}、第 {#3} 種、地域: {@4}',
  'on air': '放送中',
  'Link of type {} to service {}': 'サービス {#2} へのリンク（種別 {#1}）',
  'Cipher: {}{}': '暗号方式: {@1}{!2}',
  'number {}': '番号 {#1}',
  ', at the {} layer': '、{1} 層',
  '{}  {} min  {}{}': '{@1}  {#2} 分  {3}{!4}',
  '(event {})': '(イベント {#1})',
  'MMT package': 'MMT パッケージ',
  'not in the PAT': 'PAT に記載なし',
  ', absent': '、未受信',
  'Service {}{}  ({}{})': 'サービス {#1}{2}  ({@3}{!4})',
  ', pay service': '、有料放送',
  '{} in the schedule; see "dird guide"': '番組表に{!1}あります。"dird guide" で表示できます',
  'PA message': 'PA メッセージ',
  'CA message': 'CA メッセージ',
  '{} of {}{}{}{}': '{!1}（{@2}）{!3}{!4}{5}',
  '{} bytes': '{#1} バイト',
  ', transport stream {}': '、TSID {#1}',
  'Start: {}': '開始: {1}',
  'Length: {}': '長さ: {#1}',
  'Paused or switched {}.': '一時停止または切り替えが {!1}あります。',
  'Time: {} to {}': '時刻: {1} 〜 {2}',
  'Network {}  {}  ({})': 'ネットワーク {#1}  {2}  ({!3})',
  'Service {} is sent from {} to {}': 'サービス {#1}: 送信元 {2}、宛先 {3}',
  'Broadcaster {}  {}': '放送事業者 {#1}  {2}',
  'CA system {}  ECM PIDs: {}  EMM PIDs: {}': 'CA システム {#1}  ECM の PID: {@2}  EMM の PID: {@3}',
  'dual mono': 'デュアルモノ',
  none: 'なし',
  'TEST SIGNAL:': '試験信号:',
  undecided: '未定',
  delayed: '遅延',
  event: 'イベント',
  ', one-seg': '、ワンセグ',
  captions: '字幕',
  ended: '終了',
  Genre: 'ジャンル',
  Video: '映像',
  Audio: '音声',
  Captions: '字幕',
  packets: 'パケット',
  drops: 'ドロップ',
  errors: 'エラー',
  content: '内容',
  mono: 'モノラル',
  stereo: 'ステレオ',
  'the keys that were given for them do not open the video or audio; try another card, and leave the number of rounds at 4':
    '受け取った鍵では映像や音声を復号できません。別のカードを試し、ラウンド数は 4 のままにしてください',
  'The card in "{}" gives keys that do not open the stream, so the other cards are asked first. Ask its operator about it.':
    '"{1}" のカードが返す鍵ではストリームを復号できないため、ほかのカードを先に使います。カードの発行元に問い合わせてください。',
  'The card asks to call the centre, and may refuse purchases until it has. Connect a modem, and run "dird card call --line modem:PATH".':
    'カードがセンターへの発呼を求めています。発呼するまで購入を断られることがあります。モデムをつなぎ、"dird card call --line modem:PATH" を実行してください。',
  '{}: some keys were wrong, so it is left as it is. Use --out-dir to get what opens.':
    '{1}: 誤った鍵があったため、元のファイルをそのまま残します。解除できる部分を得るには --out-dir を使ってください。',
};
