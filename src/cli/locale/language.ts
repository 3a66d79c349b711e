type Environment = Partial<Record<string, string>>;

/** Chooses as gettext does. Node writes only UTF-8, so a locale with another charset gets English. */
export function wantsJapanese({ LC_ALL, LC_MESSAGES, LC_CTYPE, LANG, LANGUAGE }: Environment): boolean {
  const messages = [LC_ALL, LC_MESSAGES, LANG].find(Boolean) ?? 'C';
  if (/^(C|POSIX)(\.|$)/.test(messages)) return false;
  if (!/(^|\.)utf-?8(@|$)/i.test([LC_ALL, LC_CTYPE, LANG].find(Boolean) ?? messages)) return false;
  const choices = ([LANGUAGE].find(Boolean) ?? messages).split(':');
  return choices.find((name) => /^(ja|en|C)([_.@-]|$)/.test(name))?.startsWith('ja') ?? false;
}
