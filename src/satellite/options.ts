import type { ZodType } from 'zod';
import { message } from '../messages/message.js';
import { UsageError } from '../util/errors.js';

export function checkOptions(schema: ZodType, options: unknown): void {
  const issue = schema.safeParse(options).error?.issues.at(0);
  if (issue)
    throw new UsageError(message('badOption', { option: issue.path.join('.'), problem: issue.message }));
}
