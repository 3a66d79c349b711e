import { headOf } from '../io/file-bytes.js';
import { Output } from '../io/output.js';

/** How each kind of report begins. */
const BEGINNINGS = {
  counts: /^\{\s*"packets": \d+,\s*"descrambled": /,
  remux: /^\{\s*"packets": \d+,\s*"scrambled": \d+,\s*"joins": /,
  pcap: /^\{\s*"container": "\w+",\s*"packets": \d+,\s*"bytes": /,
  satellite: /^\{\s*"frames": \d+,\s*"(symbols|framesWithoutTmcc)": /,
  batch: /^\{\s*"files": \[\s*(\{\s*"input": |\]\s*\}\s*$)/,
  json: /^\{\s*("subject": "\w+",\s*)?"card": ".*",\s*"passed": /,
  junit: /^<\?xml .*\s*<testsuites name="dird conform on /,
  html: /^<!doctype html>.*<title>STD-B25 conformance: /s,
};

/** Opens the file for `--report`. It replaces an earlier report of dird's, and keeps any other file as a backup. */
export function openReport(path: string, signal?: AbortSignal): Promise<Output> {
  return Output.open(path, {
    signal,
    async isOwn(oldPath) {
      const head = await headOf(oldPath);
      return Object.values(BEGINNINGS).some((beginning) => beginning.test(head));
    },
  });
}
