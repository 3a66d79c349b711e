import type { Message } from './message.js';

/** Who is told of trouble that does not end a job. */
export interface NoticeOptions {
  /** Told, in English, of trouble that does not end the job, such as a pulled card or a file that is kept as a backup. */
  onNotice?: (message: string) => void;
  /** @internal Takes the place of `onNotice`, for the commands, which choose the language themselves. */
  onMessage?: (message: Message) => void;
}

/** @internal */
export function notify({ onNotice, onMessage }: NoticeOptions, notice: Message): void {
  if (onMessage) onMessage(notice);
  else onNotice?.(String(notice));
}
