import type { GenreName } from '../../analysis/genres.js';
import { isJapanese } from './translate.js';

export function genreName({ en, ja = en }: GenreName): string {
  return isJapanese ? ja : en;
}
