import type { Catalogue } from '../translator.js';

/** Inputs, outputs and the terminal. */
export const FILES: Catalogue = {
  'too short': 'データが短すぎます',
  'Cannot read {}: the server answered {}. Check the user and password in the URL, and that the server allows this computer.':
    '{1} を読み込めません: サーバーの応答は {2} でした。URL のユーザー名とパスワード、サーバーがこのコンピューターからの接続を許可しているかを確認してください。',
  'Cannot read {}: the server answered {}. Check the URL; Mirakurun lists what it has at /api/channels and /api/services.':
    '{1} を読み込めません: サーバーの応答は {2} でした。URL を確認してください。Mirakurun では /api/channels と /api/services に一覧があります。',
  'Cannot read {}: the server answered {}. With Mirakurun, no tuner is free; try again later.':
    '{1} を読み込めません: サーバーの応答は {2} でした。Mirakurun の場合、空いているチューナーがありません。しばらくしてから試してください。',
  "Cannot read {}: the server answered {}. Check the URL and the server's log.":
    '{1} を読み込めません: サーバーの応答は {2} でした。URL とサーバーのログを確認してください。',
  'Cannot read {}: nothing is listening there. Check the port, and start the server.':
    '{1} を読み込めません: 接続先が待ち受けていません。ポートを確認し、サーバーを起動してください。',
  'Cannot read {}: the host is not known. Check its name.':
    '{1} を読み込めません: ホストが見つかりません。ホスト名を確認してください。',
  'Cannot read {}: the server closed the connection without an answer. Check its log.':
    '{1} を読み込めません: サーバーが応答せずに接続を切りました。サーバーのログを確認してください。',
  'Cannot read {}: its certificate is not trusted ({}). If it is your own, name its file in NODE_EXTRA_CA_CERTS.':
    '{1} を読み込めません: 証明書を信頼できません（{2}）。自分で作った証明書なら、そのファイルを NODE_EXTRA_CA_CERTS に指定してください。',
  'Cannot read {}: the server speaks another protocol. Check the port, and whether it is http: or https:.':
    '{1} を読み込めません: サーバーのプロトコルが違います。ポートと、http: か https: かを確認してください。',
  'Cannot read {}: the server cannot be reached ({}). Check the address and the network.':
    '{1} を読み込めません: サーバーに接続できません（{2}）。アドレスとネットワークを確認してください。',
  'Stopped before {} had answered.': '{1} が応答する前に中断しました。',
  'Cannot read {}: no answer came in {} s. Check the server, or give more seconds in DIRD_URL_TIMEOUT.':
    '{1} を読み込めません: {#2} 秒待っても応答がありません。サーバーを確認するか、DIRD_URL_TIMEOUT の秒数を増やしてください。',
  'The connection to {} was cut after {} MB. Check the server and the network.':
    '{1} との接続が {#2} MB で切れました。サーバーとネットワークを確認してください。',
  '{} stalled for {} s after {} MB. Check the server, or give more seconds in DIRD_URL_TIMEOUT.':
    '{1} からの受信が {#3} MB で {#2} 秒間止まりました。サーバーを確認するか、DIRD_URL_TIMEOUT の秒数を増やしてください。',
  'no such file or folder. Check the path': 'ファイルまたはフォルダーがありません。パスを確認してください',
  'a part of the path is not a folder. Check the path':
    'パスの途中にフォルダーでないものがあります。パスを確認してください',
  'it is a folder. Name a file': 'フォルダーです。ファイルを指定してください',
  'it already exists. Choose another name': 'すでに存在します。別の名前にしてください',
  'permission denied. Check its owner and mode':
    'アクセス権がありません。所有者とパーミッションを確認してください',
  'the file system is read-only. Choose another place':
    'ファイルシステムが読み取り専用です。別の場所を指定してください',
  'the disk is full. Free some space': 'ディスクがいっぱいです。空き容量を増やしてください',
  'the disk quota is used up. Free some space':
    'ディスクのクォータを使い切りました。空き容量を増やしてください',
  'the file is too large for this file system. Choose another place':
    'このファイルシステムには大きすぎるファイルです。別の場所を指定してください',
  'the name is too long. Choose a shorter one': '名前が長すぎます。短い名前にしてください',
  'its links go round in a circle. Check them': 'リンクが循環しています。リンク先を確認してください',
  'it is not open in that direction. Check the redirection':
    'その向きでは開かれていません。リダイレクトを確認してください',
  'the device reported an input/output error. Check the disk or cable':
    'デバイスで入出力エラーが起きました。ディスクやケーブルを確認してください',
  'the program at the other end closed the pipe': '相手のプログラムがパイプを閉じました',
  'the other end closed the connection': '相手が接続を切りました',
  'nothing is listening there. Start the other end first':
    '接続先が待ち受けていません。先に相手側を起動してください',
  'the port is in use. Choose another': 'ポートが使用中です。別のポートを指定してください',
  'Cannot {}: {}.': '{@1}に失敗しました: {@2}。',
  '{} What came is kept in {}.': '{!1}受信できた分は {@2} に残しています。',
  'standard input': '標準入力',
  'read {}': '{!1} の読み込み',
  'There is no input. Name a file, or pipe a stream in.':
    '入力がありません。ファイルを指定するか、パイプでストリームを渡してください。',
  'Cannot write to the URL "{}". Name a file.': 'URL "{1}" には書き込めません。ファイルを指定してください。',
  'standard output': '標準出力',
  'write {}': '{!1} への書き込み',
  'The output is the same file as the input. Give the output another name.':
    '出力と入力が同じファイルです。出力を別の名前にしてください。',
  'A stream cannot go to the terminal. Name an output file, or pipe it on.':
    'ストリームは端末に出力できません。出力ファイルを指定するか、パイプにつないでください。',
  '{} The whole output is in "{}".': '{@1}出力はすべて "{2}" に残っています。',
  '"{}" is removed, since {} has all of it.': '"{1}" の内容はすべて {@2} に含まれるため、削除しました。',
  '{} held something else, which is kept as "{}".': '{@1} には別の内容があったため、"{2}" として残しました。',
  '{} held something else, which is kept as "{}". The next backup will replace that one, so rename it to keep it.':
    '{@1} には別の内容があったため、"{2}" として残しました。これは次のバックアップで置き換えられます。残すには名前を変えてください。',
  '{} held something else, which has replaced the earlier "{}". The next backup will replace that one, so rename it to keep it.':
    '{@1} には別の内容があったため、以前の "{2}" を置き換えて残しました。これも次のバックアップで置き換えられます。残すには名前を変えてください。',
  "keep no backup of a file in the output's place (or set DIRD_OVERWRITE=1)":
    '出力先にあるファイルのバックアップを残さない（DIRD_OVERWRITE=1 でも可）',
  '{} could not keep its access list, so only its owner may use it. Set the list again.':
    '{@1} のアクセス制御リストを引き継げなかったため、所有者だけが使えるようにしました。リストを設定し直してください。',
  '{} could not keep these extended attributes: {}. Set them again.':
    '{@1} の拡張属性を引き継げませんでした: {2}。設定し直してください。',
  'Stopped while "{}" had no reader.': '"{1}" を読み出すプログラムがないまま中断しました。',
  '"{}" is a URL. Save it, and name the file.':
    '"{1}" は URL です。保存してから、そのファイルを指定してください。',
  '"{}" is a pipe or a device. Name a file.': '"{1}" はパイプかデバイスです。ファイルを指定してください。',
  '"{}" is a link to a name that is not UTF-8. Rename that file.':
    '"{1}" のリンク先の名前が UTF-8 ではありません。そのファイルの名前を変えてください。',
  'read "{}"': '"{1}" の読み込み',
  'None is allowed here.': 'ここには何も指定できません。',
  'Did you mean "{}"?': '"{1}" の間違いではありませんか？',
  'Use one of: {}.': '次から選んでください: {1}',
  '"{}" is not UTF-8; it may be Shift_JIS. Use a name in UTF-8, or give - and let the shell open the file with < or >.':
    '"{1}" は UTF-8 ではありません（Shift_JIS かもしれません）。UTF-8 の名前にするか、- を指定してシェルの < や > でファイルを開いてください。',
  'The {} is the same file as the {}. Give the {} another name.':
    '{@1}と{@2}が同じファイルです。{@3}を別の名前にしてください。',
  'This is a fault in dird. Please report it; DIRD_DEBUG=1 shows where it happened.':
    'dird の不具合です。報告をお願いします。DIRD_DEBUG=1 を付けると発生箇所が表示されます。',
  'write standard output': '標準出力への書き込み',
  '{}: warning: {}': '{1}: 警告: {@2}',
  '{}%  {} of {}': '{#1}%  {#2} / {#3}',
  '{} is not text in UTF-8, UTF-16 or Shift_JIS. Save it as UTF-8.':
    '{@1} は UTF-8、UTF-16、Shift_JIS のテキストではありません。UTF-8 で保存してください。',
  '{} is larger than the limit of {} KiB. Check the name, or split the file.':
    '{@1} は上限の {#2} KiB を超えています。名前を確認するか、ファイルを分割してください。',
};
