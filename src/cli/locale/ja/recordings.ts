import type { Catalogue } from '../translator.js';

/** Descrambling and its summary. */
export const RECORDINGS: Catalogue = {
  '{} "dird descramble --emm" sends the card the EMMs of a broadcast.':
    '{!1}放送の EMM は "dird descramble --emm" でカードに送れます。',
  '{} The card has now been sent EMMs; if another run ends the same way, ask the operator.':
    '{!1}今回 EMM をカードに送りました。もう一度実行しても同じ結果なら、事業者に問い合わせてください。',
  '{} This stream had no EMM for the card, so receive the channel for longer.':
    '{!1}このストリームにはカード宛ての EMM がありませんでした。このチャンネルをもっと長く受信してください。',
  '--out-dir and --in-place do not read standard input. Name files or folders.':
    '--out-dir と --in-place は標準入力を読みません。ファイルかフォルダーを指定してください。',
  'A URL cannot be descrambled in place. Use --out-dir.':
    'URL はその場で置き換えられません。--out-dir を使ってください。',
  '--out-dir needs a folder. Name one.': '--out-dir にはフォルダーを指定してください。',
  'No recording was found. In a folder, only .ts, .m2ts, .mts, .m2t, .mmts and .tlv files count.':
    '録画ファイルが見つかりません。フォルダーでは .ts、.m2ts、.mts、.m2t、.mmts、.tlv のファイルだけが対象です。',
  '{}: already clear.': '{1}: 解除済みです。',
  '{}: already in "{}".': '{1}: すでに "{2}" にあります。',
  '{}: still being written, and left alone. Run again later.':
    '{1}: 書き込み中のため、そのままにしました。あとでもう一度実行してください。',
  '{}: nothing could be opened, so nothing is written.':
    '{1}: 解除できる部分がなかったため、何も書き出していません。',
  '{}: descrambled.': '{1}: 解除しました。',
  '{}: descrambled to "{}".': '{1}: 解除して "{2}" に書き出しました。',
  'Files: {} descrambled, {} passed over, {} with scrambled packets left, {} still being written, {} failed.':
    'ファイル数: 解除 {#1}、スキップ {#2}、スクランブル残り {#3}、書き込み中 {#4}、失敗 {#5}',
  'write "{}"': '"{1}" への書き込み',
  'Stopped after {} of {} files. Run the same command again to go on.':
    '{#2} ファイルのうち {#1} ファイルで中断しました。同じコマンドをもう一度実行すると続きから処理します。',
  'The new "{}" would not have all of the old one. Use --out-dir for it.':
    '"{1}" を置き換えると、元の内容の一部が失われます。このファイルには --out-dir を使ってください。',
  'Other hard links of "{}" still lead to the scrambled file. Descramble them too.':
    '"{1}" のほかのハードリンクは、スクランブルされたファイルを指したままです。そちらも解除してください。',
  'A new "{}" could not keep its owner and group. Run as its owner, or use --out-dir.':
    '"{1}" を置き換えると、所有者とグループを保てません。所有者として実行するか、--out-dir を使ってください。',
  '"{}" would be its own output. Name another folder, or use --in-place.':
    '"{1}" の出力先がそのファイル自身になります。別のフォルダーを指定するか、--in-place を使ってください。',
  '"{}" is over 64 MiB, and is ignored. Delete it.':
    '"{1}" は 64 MiB を超えているため無視します。削除してください。',
  '"{}" is not a plain file, and is ignored. Delete it.':
    '"{1}" は通常のファイルではないため無視します。削除してください。',
  'Line {} of "{}" is damaged or from a later dird, and such lines are ignored. Delete it.':
    '"{2}" の {#1} 行目は、壊れているか新しい dird が書いたものです。このような行は無視します。その行を削除してください。',
  'Stopped before the end of "{}".': '"{1}" の途中で中断しました。',
  'There are too many arguments. For several inputs, use --out-dir or --in-place.':
    '引数が多すぎます。入力が複数あるときは --out-dir か --in-place を使ってください。',
  '--in-place would lose for good what --service, --event, --tidy or --strip-null leaves out. Use --out-dir.':
    '--in-place では、--service、--event、--tidy、--strip-null で除いた部分が二度と戻りません。--out-dir を使ってください。',
  'card file': 'カードファイル',
  'receiver file': '受信機ファイル',
  'The card asks for {} to receive EMMs.': 'EMM を受信するための通電制御情報は {!1}です。',
  'Stopped before "{}".': '"{1}" の手前で中断しました。',
  '{} of {}': '{#1} / {#2}',
  '{} left': '残り {#1}',
  '{} for all': '全体 {#1}',
  '{} descrambled, {} still scrambled': '解除 {#1}、未解除 {#2}',
  '{}: {} ({} in {} s).': '{!1}: {!2}（{#3}、{#4} 秒）',
  '{} and {} more': '{1} ほか {#2} 件',
  'Service {}': 'サービス {#1}',
  'Services {}': 'サービス {@1}',
  'no card could be used, as told above': '上記の理由でカードを使えませんでした',
  '{}: {} still scrambled: {}.': '{@1}: {!2}のスクランブルを解除できませんでした: {@3}。',
  'Only test streams open: {}.': '解除できるのはテストストリームだけです: {!1}。',
  'The input has {}.': '入力に異常があります: {!1}。',
  'Passed over {} of junk between packets.': 'パケット間の不要なデータ {!1}を読み飛ばしました。',
  'Passed over the last packet, which is cut off after {}.':
    '最後のパケットは {!1}で途切れているため、読み飛ばしました。',
  'Cannot reserve memory: Node wants 10 GB of address space for WebAssembly, though it uses little. Raise the limit (ulimit -v, or LimitAS in systemd), or set NODE_OPTIONS=--disable-wasm-trap-handler.':
    'メモリーを確保できません。Node は WebAssembly 用に 10 GB のアドレス空間を予約します（実際の使用量はわずかです）。上限（ulimit -v、systemd では LimitAS）を上げるか、NODE_OPTIONS=--disable-wasm-trap-handler を設定してください。',
  'Cannot load the descrambling kernel. It needs a finished build (npm run build) and a processor with SSE4.1 or NEON.':
    'スクランブル解除のカーネルを読み込めません。ビルド（npm run build）が済んでいることと、SSE4.1 か NEON に対応した CPU が必要です。',
  'no PMT or MP table names an ECM for them; record the tables too, and for a second or more':
    '対応する ECM が PMT にも MP テーブルにも載っていません。テーブルも含めて 1 秒以上録画してください',
  'they belong to another CA system than that of this card or receiver':
    'このカードや受信機とは別の CA システムのものです',
  'the stream has no ECM for them; record the ECM PID too, and for a second or more':
    'ストリームに ECM がありません。ECM の PID も含めて 1 秒以上録画してください',
  'no ECM is sure to hold their key, as at a cut, a join or a gap':
    'カット、結合、欠落などのため、どの ECM の鍵か特定できません',
  "the stream names no cipher that fits the card's keys": 'ストリームの暗号方式がカードの鍵に合いません',
  "real 4K and 8K broadcasts need an operator's secret for the card's authentication, which dird does not hold":
    '実際の 4K・8K 放送はカードの認証に事業者の秘密情報が必要で、dird はそれを持っていません',
  'the tuner marked them as damaged': 'チューナーがエラーパケットと判定したものです',
  'their key did not come in time for a live stream': 'ライブストリームに鍵が間に合いませんでした',
  '{} (return code {})': '{@1}（リターンコード {2}）',
  'A tidy stream has no ECMs, so its scrambled packets can never be opened. Keep the original.':
    '整形したストリームには ECM がないため、残ったスクランブルはあとから解除できません。元のファイルを残しておいてください。',
  'Stopped before the end; the output was not kept.': '途中で中断したため、出力は残していません。',
  '{} must be a whole number from {} to {}.': '{1} には {#2}〜{#3} の整数を指定してください。',
  'The list of services is empty. Name one, or leave the list out.':
    'サービスのリストが空です。サービスを指定するか、リストを省いてください。',
  'A tidy stream holds one service. Name only one.':
    '整形したストリームに入れられるサービスは 1 つです。1 つだけ指定してください。',
  'A programme is cut out of one service. Name only one.':
    '番組の切り出しは 1 つのサービスが対象です。1 つだけ指定してください。',
  'The stream ends before event {} begins. Record for longer.':
    'イベント {#1} が始まる前にストリームが終わっています。もっと長く録画してください。',
  'Event {} cannot be found, as no EIT says what is on air. Record the EIT too.':
    '放送中の番組を示す EIT がないため、イベント {#1} を探せません。EIT も一緒に録画してください。',
  'Event {} is not in the stream. Use one of: {}.':
    'ストリームにイベント {#1} がありません。次から選んでください: {2}',
  'The PMT of service {} is not in the stream. Record it too.':
    'ストリームにサービス {#1} の PMT がありません。PMT も一緒に録画してください。',
  'Service {} is not in the stream. It has no PAT.':
    'ストリームにサービス {#1} がありません。PAT が含まれていません。',
  'Service {} is not in the stream. Use one of: {}.':
    'ストリームにサービス {#1} がありません。次から選んでください: {2}',
  'The stream lists no service. Record its PAT and PMT too.':
    'ストリームにサービスがありません。PAT と PMT も一緒に録画してください。',
  'No service in the stream has a picture. Choose one with --service: {}.':
    '映像のあるサービスがありません。--service で選んでください: {1}',
  'Several services have an event {}. Choose one with --service: {}.':
    'イベント {#1} は複数のサービスにあります。--service で選んでください: {2}',
  'The input is empty. Give an MPEG transport stream.': '入力が空です。MPEG-2 TS を指定してください。',
  'The input is not an MPEG transport stream: it has no 188, 192 or 204-byte packets, and no TLV. Give a .ts, .m2ts or .mmts recording.':
    '入力が MPEG-2 TS ではありません。188、192、204 バイトのパケットも TLV も見つかりません。.ts、.m2ts、.mmts の録画ファイルを指定してください。',
  'The input is MMT/TLV, and this needs an MPEG transport stream. Use "dird descramble" without --event and --tidy, then "dird remux", and give the result to this command.':
    '入力は MMT/TLV ですが、この処理には MPEG-2 TS が必要です。--event・--tidy なしの "dird descramble"、続いて "dird remux" を実行し、その結果をこのコマンドに渡してください。',
  input: '入力',
  scrambled: 'スクランブル',
  output: '出力',
};
