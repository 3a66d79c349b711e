/** Choosing services and programmes, and extracting IP packets. */
export const SELECTION = {
  pmtMissing: 'The PMT of service {serviceId} is not in the stream. Record it too.',
  mptMissing: 'The MPT of service {serviceId} is not in the stream. Record it too.',
  serviceMissingWithoutPat: 'Service {serviceId} is not in the stream. It has no PAT.',
  serviceMissingWithoutMpt: 'Service {serviceId} is not in the stream. It has no MPT.',
  serviceMissing: 'Service {serviceId} is not in the stream. Use one of: {services|, }.',
  noServiceListed: 'The stream lists no service. Record its PAT and PMT too.',
  noServiceWithVideo: 'No service in the stream has a picture. Choose one with --service: {services|, }.',
  eventInSeveralServices:
    'Several services have an event {eventId}. Choose one with --service: {services|, }.',
  streamEndsBeforeEvent: 'The stream ends before event {eventId} begins. Record for longer.',
  eventMissingWithoutEit:
    'Event {eventId} cannot be found, as no EIT says what is on air. Record the EIT too.',
  eventMissing: 'Event {eventId} is not in the stream. Use one of: {events|; }.',
  eventsOfService: '{eventIds|, } (--service {serviceId})',
  pcapInputEmpty: 'The input has no packets. Name a TLV stream, or a TS with ULE.',
  tlvHasNoPids: 'A TLV stream has no PIDs. Leave out --pid, or choose with --service.',
  pcapNeedsAmt: 'The stream has no address map (AMT) to tell its services apart. Leave out --service.',
  pcapNeedsPat: 'The stream has no PAT to tell its services apart. Leave out --service.',
  noIpPacketOfService:
    'No IP packet belongs to service {wanted|, }. The stream lists {listed|, }: choose among those, or leave out --service.',
  noFullIpHeader:
    'The IP headers are compressed, and no full header came to restore them from. Use a longer recording.',
  noIpPacketInTlv: 'The TLV stream has no whole IP packet. Check that the channel was on air.',
  ulePidScrambled: 'PID {pids|, } is scrambled. Run dird descramble first.',
  uleUsesRohc:
    'The IP headers on PID {pids|, } are compressed with ROHC, which dird does not restore. Use a tool that does.',
  noIpPacketOnPid: 'PID {pids|, } has no whole IP packet in ULE. Leave out --pid to search every PID.',
  announcedUleEmpty:
    'The tables announce ULE on PID {pids|, }, but no whole IP packet came. Look for damage with dird check.',
  noUleInTs:
    'This TS has no IP packets in ULE, as is usual for television. If it is scrambled, run dird descramble first.',
} as const;
