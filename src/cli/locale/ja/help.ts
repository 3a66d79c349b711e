import type { Catalogue } from '../translator.js';

/** Help, and mistakes in a command line. */
export const HELP: Catalogue = {
  'MULTI2 rounds': 'MULTI2 のラウンド数',
  'leave null packets out': 'NULL パケットを取り除く',
  'send EMMs to the card': 'EMM をカードに送る',
  "print the card's power-on windows at the end": '終了時に通電制御情報を表示する',
  'show progress and a summary': '進捗と結果を表示する',
  'try ACAS first; either way the other kind is tried next': 'ACAS を先に試す（だめならもう一方も試す）',
  'Usage: dird-b25 [options] [SRC DST ...]': '使い方: dird-b25 [options] [SRC DST ...]',
  'Descrambles each SRC to its DST, where - is a pipe. Without files it is a filter.':
    'SRC のスクランブルを解除して DST に書き出します。- はパイプ、省略時はフィルター。',
  'DIRD_CARD chooses the card, as "dird descramble --card" does.':
    'カードは DIRD_CARD で選びます（"dird descramble --card" と同じ）。',
  '-{} {}  {} (default: {})': '-{1} {2}  {!3} (既定: {#4})',
  "-i N    b25's choice of processor instructions, which has no effect here":
    '-i N    b25 の命令セット指定（ここでは効果なし）',
  '-h, --help  show this help': '-h, --help  このヘルプを表示する',
  '--version   show the version': '--version   バージョンを表示する',
  '# Descramble a recording.': '# 録画のスクランブルを解除する',
  '# Work as a filter, and keep the card up to date.': '# フィルターとして動かし、カードの契約情報も更新する',
  '-{} needs a number. See dird-b25 --help.': '-{1} には数値が必要です。dird-b25 --help を参照してください。',
  '-{} "{}" counts as {}, as it does for b25.': '-{1} "{2}" は、b25 と同じく {#3} として扱います。',
  "-b is b25's own benchmark, which dird lacks. Leave it out.":
    '-b は b25 独自のベンチマークで、dird にはありません。指定を外してください。',
  '"{}" is not an option. See dird-b25 --help.':
    '"{1}" というオプションはありません。dird-b25 --help を参照してください。',
  '-{} needs a number from {}.': '-{1} には {!2} の数値を指定してください。',
  '"{}" has no output. Give files in pairs: SRC DST.':
    '"{1}" の出力先がありません。ファイルは SRC DST の組で指定してください。',
  'descramble a recording or a live stream': '録画ファイルやライブストリームのスクランブルを解除する',
  'the input: a file or a URL; - is standard input (the default)':
    '入力のファイルまたは URL。- は標準入力（既定）',
  'the output; - is standard output (the default)': '出力。- は標準出力（既定）',
  'with --out-dir or --in-place, all are inputs: files, or folders of them':
    '--out-dir か --in-place のときは、すべて入力（ファイルまたはフォルダー）',
  'descramble every input into this folder': 'すべての入力を解除して、このフォルダーに書き出す',
  'replace every input by its descrambled form': 'すべての入力を、解除したファイルで置き換える',
  'send the card the EMMs that are addressed to it': 'このカード宛ての EMM をカードに送る',
  'send every ECM of a file, and not only those that are needed':
    '必要なものだけでなく、ファイル内のすべての ECM を送る',
  'keep only this service; repeat it, or give a list such as 101,102':
    'このサービスだけを残す。繰り返すか、101,102 のように並べると複数残せる',
  'keep only the programme with this event ID': 'このイベント ID の番組だけを残す',
  'give one service fixed PIDs and the same streams throughout, for ffmpeg':
    'ffmpeg 向けに、1 つのサービスの PID とストリーム構成を最初から最後まで固定する',
  'worker threads (default: one for each core, less 2 on a pipe, up to 4)':
    'ワーカースレッド数 (既定: コア数。パイプでは 2 つ少なく、最大 4)',
  'open a test stream with a new RMP receiver, and no card':
    'カードを使わず、新しい RMP 受信機でテストストリームを解除する',
  'the same, with a receiver that "rmp new" has made': '同上。"rmp new" で作った受信機を使う',
  'write the counts as JSON': '集計を JSON で書き出す',
  'show no progress and no summary, only warnings': '進捗と結果を表示せず、警告だけを表示する',
  'See it work, with no card.': 'カードなしで動作を試す',
  'Descramble a recording.': '録画のスクランブルを解除する',
  'Read about one command.': 'コマンドの説明を読む',
  'Try the page on a test broadcast.': 'テスト放送でページを試す',
  'Play a recording, and serve its page.': '録画を再生し、そのページを開く',
  'Work as a filter, and keep the card up to date.': 'フィルターとして動かし、カードの契約情報も更新する',
  'Descramble a folder into another.': 'フォルダーごと解除して、別のフォルダーに書き出す',
  'Repair recordings where they are.': '録画をその場で解除して置き換える',
  'Keep two services.': '2 つのサービスを残す',
  'Cut out one programme for ffmpeg.': '番組を 1 つ切り出して、ffmpeg 向けに整える',
  'Check every recording in a folder.': 'フォルダー内の録画をすべて検査する',
  'Check one recording for a script.': 'スクリプトから録画を 1 つ検査する',
  'Store a test broadcast.': 'テスト放送を蓄積する',
  'See what it holds and costs.': '内容と料金を見る',
  'Open it into a file.': '解除してファイルに書き出す',
  'See what a recording holds.': '録画の内容を見る',
  'Save the guide as XMLTV.': '番組表を XMLTV で保存する',
  'Decode every frame of a file.': 'ファイル内のフレームをすべて解読する',
  'Give a script each change as it comes.': '変化があるたびにスクリプトへ渡す',
  'Test each step from the reader to the card.': 'カードリーダーからカードまでを順に調べる',
  'See which reader holds a card.': 'どのカードリーダーにカードがあるかを見る',
  "Show your card's ID.": 'カードの ID を表示する',
  'Ask the test card for its IDs.': 'テストカードに ID を問い合わせる',
  'Call the test centre.': 'テスト用センターに発呼する',
  'Wait for calls from test cards.': 'テストカードからの発呼を待つ',
  'Make a test card.': 'テストカードを作る',
  'Make a test card that needs an EMM first.': '先に EMM の受信が必要なテストカードを作る',
  'Show one to libccid, on a line that loses answers.':
    '応答が失われる回線で、テストカードを libccid から使えるようにする',
  'Show a test card to PC/SC programs.': 'テストカードを PC/SC のプログラムから使えるようにする',
  'Make a stream that the test card opens.': 'テストカードで解除できるストリームを作る',
  'Encipher two files.': '2 つのファイルを暗号化する',
  'Make a test receiver.': 'テスト受信機を作る',
  'See what a test receiver has learnt.': 'テスト受信機が受信した内容を見る',
  'Run the shipped suite on the test card.': '付属のテスト一式をテストカードで実行する',
  'Run your own script, and write a page of results.': '自作のスクリプトを実行し、結果を HTML で書き出す',
  'Judge a receiver, which finds the test card through pcscd.':
    'pcscd 経由でテストカードを使う受信機を判定する',
  'For bash, put this in ~/.bashrc.': 'bash では ~/.bashrc に書く',
  'For zsh, put this in ~/.zshrc, after compinit.': 'zsh では ~/.zshrc の compinit のあとに書く',
  'For fish, run this once.': 'fish では一度だけ実行する',
  'Exit codes: 0 done, 1 failed, 2 wrong usage, 3 the output is whole but partly still scrambled.':
    '終了コード: 0 成功、1 失敗、2 使い方の誤り、3 出力は完了したがスクランブルが残る',
  'Exit codes: 0 sound, 1 unreadable, 2 wrong usage, 3 scrambled, 4 damaged.':
    '終了コード: 0 正常、1 読取不可、2 使い方の誤り、3 未解除、4 破損',
  'Give a whole number from {} to {}.': '{#1}〜{#2} の整数を指定してください。',
  'pcsc, pcsc:NAME, pcsc-all, serial:PATH, emulator or emulator:FILE (default: $DIRD_CARD, or else pcsc)':
    'pcsc、pcsc:NAME、pcsc-all、serial:PATH、emulator、emulator:FILE のいずれか (既定: $DIRD_CARD、なければ pcsc)',
  'show each APDU, decoded, on standard error': 'APDU を解読して標準エラー出力に表示する',
  'write the exchange with the card as a conformance script':
    'カードとの通信を適合性テストのスクリプトとして記録する',
  'do not mask keys': '鍵を伏せずに表示する',
  'Options go after the command. Run: {}': 'オプションはコマンドのあとに書きます。次を実行してください: {1}',
  '{} is an option of dird-b25. Run: {}': '{1} は dird-b25 のオプションです。次を実行してください: {2}',
  'The command is missing. To descramble, run: {}': 'コマンドがありません。スクランブルを解除するには: {1}',
  '"{}" is not a command. Run: {}': '"{1}" というコマンドはありません。次を実行してください: {@2}',
  '"{}" is not a command. To descramble it, run: {}':
    '"{1}" というコマンドはありません。このファイルのスクランブルを解除するには: {2}',
  "the page's port on 127.0.0.1; 0 is any free one": 'ページを開く 127.0.0.1 のポート。0 は空いているポート',
  'whose text and time zone the tables have; brazil is ISDB-Tb (default: told from the stream)':
    '文字符号とタイムゾーンの地域。brazil は ISDB-Tb (既定: ストリームから判定)',
  "the time that licences go by (default: this computer's)":
    'ライセンスの判定に使う時刻 (既定: このコンピューターの時刻)',
  'Give a time such as "2026-04-01 21:00", from 2000 to 2178.':
    '2000〜2178 年の時刻を "2026-04-01 21:00" のように指定してください。',
  'A receiver for ARIB STD-B25. Real broadcasts open only through your own card; the emulator opens test streams only.':
    'ARIB STD-B25 の受信ソフトです。実際の放送の解除にはお手持ちのカードが必要です。エミュレーターで解除できるのはテストストリームだけです。',
  'scramble a clip, open it with the test card, and prove it exact':
    '短い映像をスクランブルし、テストカードで解除して、元と一致することを確かめる',
  'where to leave the files': 'ファイルの保存先',
  'which part of the standard to show': '規格のどの方式を試すか',
  'serve the page instead, with four services, a message and a test centre':
    '代わりに、4 つのサービス、メッセージ、テスト用センターを備えたページを開く',
  'play a stream, and serve a page to watch, buy and read messages on':
    'ストリームを再生し、視聴、購入、メッセージ確認のためのページを開く',
  'a file, which plays at broadcast pace, or a URL; - is standard input':
    '放送と同じ速さで再生するファイル、または URL。- は標準入力',
  'modem:PATH or tcp:HOST:PORT, for the calls that the card asks for':
    'カードの発呼に使う回線。modem:PATH または tcp:HOST:PORT',
  "settings, purchases and mail (default: in the user's state folder)":
    '設定、購入履歴、メールの保存先 (既定: ユーザーの状態フォルダー)',
  'a pipe carries a recording: pace it, and ignore its EMMs and mail':
    'パイプの入力を録画として扱う。放送と同じ速さで再生し、EMM とメールは無視する',
  'a file is a test broadcast: take its EMMs and mail':
    'ファイルをテスト放送として扱い、EMM とメールを受け取る',
  'say whether recordings are sound; needs no card':
    '録画のドロップやスクランブル残りを検査する（カード不要）',
  'files, folders or URLs; - is standard input': 'ファイル、フォルダー、URL（複数可）。- は標準入力',
  'write JSON': 'JSON で出力する',
  'store a stream still scrambled, to play it later': 'あとで再生できるよう、スクランブルされたまま蓄積する',
  'a file or a URL; - is standard input': 'ファイルまたは URL。- は標準入力',
  'a new folder': '新しいフォルダー',
  'open stored content': '蓄積したコンテンツを再生する',
  'a folder that "store" or "pack" has made': '"store" か "pack" で作ったフォルダー',
  'a file for a stream, or a folder for files (default: standard output)':
    'ストリームならファイル、ファイル型ならフォルダー (既定: 標準出力)',
  'show what it holds and costs, and play nothing': '再生せず、内容と料金を表示する',
  'with --list, write JSON': '--list の結果を JSON で出力する',
  'buy what is for sale, which can spend money on a real card':
    '販売中のものを購入する。本物のカードでは課金されることがある',
  'with --buy, what to buy: an ID that --list shows, or all; may be repeated':
    '--buy で購入するもの。--list に出る ID か all。複数指定可',
  'of a stream, play only this service': 'ストリームのうち、このサービスだけを再生する',
  'of file content, play only this file': 'ファイル型コンテンツのうち、このファイルだけを再生する',
  "a download's licence": 'ダウンロードコンテンツのライセンス',
  'show services, programmes, CA and errors; needs no card':
    'サービス、番組、CA 情報、エラーを表示する（カード不要）',
  'give the programme guide; needs no card': '番組表を出力する（カード不要）',
  "write JSON, with the field names of Mirakurun's programmes":
    'Mirakurun の番組情報と同じフィールド名の JSON で出力する',
  'write XMLTV': 'XMLTV で出力する',
  'how long to wait for the whole schedule on live input': 'ライブ入力で番組表がそろうのを待つ秒数',
  'decode earthquake warning frames': '緊急地震速報のフレームを解読する',
  'frames as lines of digits, packed, or a byte for each bit; - is standard input':
    'フレーム（数字の行、ビットを詰めたバイナリ、1 ビット 1 バイトのいずれか）。- は標準入力',
  'tell only what is new (default on live input, except with --json)':
    '変化だけを表示する（ライブ入力での既定。--json のときを除く）',
  'tell repeated frames too (default for a file)': '同じ内容のフレームも表示する（ファイルでの既定）',
  'write a line of JSON for each frame that is told': 'フレームごとに 1 行の JSON を出力する',
  'find out why the card does not work': 'カードが使えない原因を調べる',
  'list the PC/SC readers and their cards': 'PC/SC のカードリーダーとカードを一覧表示する',
  'talk to the card': 'カードと通信する',
  "show the card's IDs, ATR and power-on windows": 'カードの ID、ATR、通電制御情報を表示する',
  'send APDUs as they are, and decode the answers': 'APDU をそのまま送り、応答を解読する',
  'one APDU for each argument, such as "90 30 00 00 00"': '引数 1 つにつき APDU 1 つ。例: "90 30 00 00 00"',
  'make the call to the centre that the card asks for': 'カードが要求しているセンターへの発呼を行う',
  'modem:PATH, or tcp:HOST:PORT on loopback': 'modem:PATH、またはループバックの tcp:HOST:PORT',
  'take calls from test cards until stopped, and show what they bought':
    '停止するまでテストカードからの発呼を受け、購入内容を表示する',
  'where to listen, on loopback': '待ち受けるループバックのアドレス',
  'a head-end plan, whose EMMs go to the cards that call':
    '送出プラン。その EMM を、発呼してきたカードに送る',
  'write each purchase as a line of JSON': '購入ごとに 1 行の JSON を出力する',
  'make a test card, or plug it in': 'テストカードを作る、またはカードリーダーに挿す',
  'make a test card file': 'テストカードのファイルを作る',
  'the file to make; it must not exist': '作成するファイル。既存のファイルは指定できない',
  'the card ID, 12 hex digits': 'カード ID（16 進数 12 桁）',
  'without work key or contract, so that it needs an EMM first':
    'ワーク鍵も契約もないカードにする。先に EMM の受信が必要になる',
  'share stored content with the cards of this household': 'この世帯のカードと蓄積コンテンツを共有する',
  'the kind of card': 'カードの種類',
  'plug a test card into a virtual reader until stopped':
    '停止するまで、テストカードを仮想カードリーダーに挿す',
  'a card file (default: a new card in memory)': 'カードファイル (既定: メモリー上の新しいカード)',
  'dial vpcd, on loopback': 'ループバックで vpcd に接続する',
  'wait for vpcd to dial, on loopback': 'ループバックで vpcd からの接続を待つ',
  'speak T=1 on a serial port; add ?echo=on or ?clock=HZ as needed':
    'シリアルポートで T=1 通信をする。必要なら ?echo=on や ?clock=HZ を付ける',
  'play a reader that libccid drives; a new path becomes a link to a pseudo-terminal':
    'libccid が駆動するカードリーダーとして動作する。存在しないパスは疑似端末へのリンクになる',
  'misbehave, such as slow=500,mute=0.1,seed=7': 'わざと異常な動作をする。例: slow=500,mute=0.1,seed=7',
  'scramble a clear stream for test cards': 'ストリームをテストカード用にスクランブルする',
  'a clear stream, as a file or a URL; - is standard input':
    'スクランブルのないストリームのファイルまたは URL。- は標準入力',
  'the scrambled stream; - is standard output': 'スクランブルしたストリーム。- は標準出力',
  'services, tiers, pay-per-view, EMMs and messages, in YAML':
    'サービス、ティア、PPV、EMM、メッセージを書いた YAML',
  'encipher files for test cards, as stored content':
    'ファイルをテストカード用の蓄積コンテンツとして暗号化する',
  'the files': '対象のファイル',
  'form, billing units and prices, in YAML': '形式、課金単位、料金を書いた YAML',
  "where to write a download's licence": 'ダウンロードコンテンツのライセンスの出力先',
  'make a card-less test receiver, or look into one': 'カード不要のテスト受信機を作る、または内容を表示する',
  'make an RMP receiver file': 'RMP 受信機のファイルを作る',
  'the number in its model ID (default: 1)': '機種 ID の番号 (既定: 1)',
  'the number in its maker ID (default: 1)': 'メーカー ID の番号 (既定: 1)',
  'its ID for messages, 16 hex digits (default: random)': 'メッセージ用の ID、16 進数 16 桁 (既定: ランダム)',
  "show a receiver's IDs, stations and messages": '受信機の ID、放送局、メッセージを表示する',
  'a receiver file': '受信機ファイル',
  'run conformance scripts against a card or a receiver':
    'カードまたは受信機に対して適合性テストのスクリプトを実行する',
  'judge a receiver: a shell command that filters standard input, or names {in} and {out}':
    '受信機を判定する。標準入力を処理するか、{in} と {out} を含むシェルコマンド',
  'with --receiver, dial vpcd, on loopback': '--receiver と併用し、ループバックで vpcd に接続する',
  'with --receiver, wait for vpcd to dial, on loopback':
    '--receiver と併用し、ループバックで vpcd からの接続を待つ',
  'YAML scripts, scriptor files or folders (default: the shipped suite)':
    'YAML スクリプト、scriptor のファイル、またはフォルダー (既定: 付属のテスト一式)',
  'also run scripts that may change the card, which can spend money on a real one':
    'カードの内容を変えうるスクリプトも実行する。本物のカードでは課金されることがある',
  'only scripts with this in their name, clause or file':
    '名前、条項、ファイル名にこの文字列を含むスクリプトだけを実行する',
  'the ECMs, EMMs and keys that the card opens, in YAML or as --record wrote them':
    'カードが開ける ECM、EMM と鍵。YAML、または --record で書き出したもの',
  "write the test card's profile": 'テストカードのプロファイルを出力する',
  'list the scripts and run none': '実行せず、スクリプトを一覧表示する',
  'write the JSON Schema of scripts': 'スクリプトの JSON Schema を出力する',
  'write the result as JSON': '結果を JSON で出力する',
  'write the JSON to a file': 'JSON をファイルに書き出す',
  'write JUnit XML': 'JUnit XML を書き出す',
  'write a page with a table of clauses': '条項の一覧表を HTML で書き出す',
  'write a script that completes commands and options in a shell':
    'コマンドとオプションを補完するシェルスクリプトを出力する',
  'the shell': 'シェルの種類',
  'Examples:': '例:',
};
