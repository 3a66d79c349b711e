/** Summaries and reports. */
export const REPORTS = {
  descrambleTotals:
    '{packets:,} packet{packets:s}: {descrambled:,} descrambled, {stillScrambled:,} still scrambled ({size} in {seconds} s).',
  shortenedList: '{items|, } and {count:,} more',
  oneService: 'Service {serviceId}',
  severalServices: 'Services {serviceIds}',
  onePid: 'PID {pid}',
  severalPids: 'PIDs {pids}',
  packetsLeftScrambled: '{subject}: {count:,} packet{count:s} still scrambled: {reason}.',
  noCardAsToldAbove: 'no card could be used, as told above',
  onlyTestStreamsOpen: 'Only test streams open: {reason}.',
  inputDamaged: 'The input has {faults}.',
  junkPassedOver: 'Passed over {count:,} byte{count:s} of junk between packets.',
  cutPacketPassedOver: 'Passed over the last packet, which is cut off after {count:,} byte{count:s}.',
  sendEmmsWithDescramble: '{problem} "dird descramble --emm" sends the card the EMMs of a broadcast.',
  sendEmmsWithFlag:
    '{problem} Add {flag}, or set DIRD_EMM=1 where no argument can be given, to send the card its EMMs.',
  emmsNowSent:
    '{problem} The card has now been sent EMMs; if another run ends the same way, ask the operator.',
  noEmmInStream: '{problem} This stream had no EMM for the card, so receive the channel for longer.',
  powerOnWindowsAsked: 'The card asks for {count:,} power-on window{count:s} to receive EMMs.',
  powerOnWindow:
    '{firstDay} to {lastDay}: tune to network {networkId}, stream {transportStreamId} for {holdHours} h (broadcaster {broadcaster})',
} as const;
