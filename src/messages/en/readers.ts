/** PC/SC, serial readers and T=1. */
export const READERS = {
  cardAnswerLost:
    "The card's answer was lost, so it may or may not have carried out the command. Check its state before you repeat it.",
  serialCardDead: 'The card does not answer, even after a reset. Insert it again.',
  serialCardNotInserted: 'No card answers on the serial port. Insert the card after dird has started.',
  serialCardSilent: 'No card answers on the serial port. Check the card, and try reset=rts, dtr or none.',
  cardBusy:
    'The card is busy: another program holds it. Wait until that program is done, close it, or set it to shared mode.',
  cardInReaderBusy:
    'The card in "{reader}" is busy: another program holds it. Wait until that program is done, close it, or set it to shared mode.',
  cardConnectionClosed: 'The connection to the card has been closed. Connect again.',
  readerNameUnknown: 'No reader is named "{name}". Use one of: {readers}.',
  noCardInReaders: 'There is no card in {readers}. Insert your card.',
  pcscBindingUnknown: 'DIRD_PCSC is "{value}". Set it to koffi or pcsclite, or unset it.',
  pcscdSilent: 'pcscd does not answer. Restart it: sudo systemctl restart pcscd',
  readerUnplugged: 'The card reader has gone. Plug it in again.',
  cardMute:
    'The card does not answer. Turn it over, since a B-CAS card goes into most readers label down, and clean its contacts.',
  pcscdConnectionEnded: 'The connection to pcscd ended. Start it again if it has stopped.',
  pcscdFull:
    'pcscd has no room for another connection. Close some programs that use the card, or restart it: sudo systemctl restart pcscd',
  apduTooLongForPcsc: 'The command or its answer is too long for PC/SC. Send less at a time.',
  cardProtocolMismatch:
    'The card speaks neither T=0 nor T=1, or another program has set another protocol. Close that program, and insert a B-CAS, C-CAS or ACAS card.',
  noCardInReader: 'There is no card in the reader. Insert your card.',
  cardPulled: 'The card was pulled out. Insert it again.',
  cardKeepsBeingReset: 'The card is busy: another program keeps resetting it. Close that program.',
  pcscdNotRunning:
    'The PC/SC service (pcscd) is not running. Install the pcscd package and start it: sudo systemctl start pcscd.socket',
  pcscdVersionMismatch:
    'The versions of pcscd and libpcsclite do not match. After an upgrade, restart pcscd. In a container, use an image of the same distribution release as the host, or run pcscd in the container.',
  readerDriverUnfit:
    "The reader's driver cannot do what the card needs. Update the driver, or use another reader.",
  pcscdAccessDenied:
    'pcscd denies this user access (polkit). Add a polkit rule that allows org.debian.pcsc-lite.access_pcsc and access_card, as docs/guide/cards.md shows.',
  smartCardServiceNotRunning:
    "The system's smart card service is not running. Plug in a card reader, which starts it.",
  smartCardServiceSilent: "The system's smart card service does not answer. Plug the reader in again.",
  cardUnresponsive:
    'The card in "{reader}" does not answer, even after a reset. Clean its contacts and insert it again, or plug the reader in again.',
  pcscdSeesNoReader: 'pcscd sees no card reader. Plug one in, and install its driver (usually libccid).',
  systemSeesNoReader: 'The system sees no card reader. Plug one in, and install its driver.',
  pcscliteNotBuilt:
    'The pcsclite binding is not built for this Node. Unset DIRD_PCSC, or build it as docs/guide/install.md shows.',
  noPcscBinding:
    'No PC/SC binding loads: koffi is not installed for {platform}-{architecture}, and pcsclite is not built. Install dird again without --omit=optional, or build pcsclite as docs/guide/install.md shows.',
  libpcscliteMissing:
    'The PC/SC library, libpcsclite, is not installed. Install it with pcscd: sudo apt install pcscd libccid. In a container, libpcsclite1 is enough.',
  pcscLibraryBroken:
    "The system's PC/SC library does not load ({cause}). Repair the system's smart card support.",
  pcscFailed: 'The card reader failed ({cause}). Insert the card and plug in the reader again.',
  pcscReaderNotListed: 'SCardConnect: the reader is not listed',
  pcscContextClosed: '{call}: the context is closed',
  pcscCallFailed: '{call} error 0x{result}',
  pcscliteProcessEnded: 'the connection to pcscd ended',
  serialPortUnnamed: 'The serial port has no name. Give one, such as serial:/dev/ttyUSB0.',
  serialSettingUnknown:
    '"{name}={value}" is not a serial setting. Use reset=rts|dtr|none, echo=on|off, and clock=HZ from 1000000 to 100000000.',
  atrBad:
    "The card's ATR ({atr}) is bad: {problem}. Clean its contacts; if that does not help, the card is faulty.",
  atrGarbled: "The card's ATR ({atr}) is bad: {problem}. Check the card, and the reader's clock setting.",
  serialResetLineMissing: 'This port has no {line} line to reset the card with. Add ?reset=none to its name.',
  atrNotDirect: 'it does not start with 3B',
  atrConventionUnknown: 'it does not start with 3B or 3F',
  atrCutShort: 'it is cut short',
  atrTooLong: 'it is too long',
  atrCheckWrong: 'its check character TCK is wrong',
  atrRatesReserved: 'TA1 has a reserved value',
  atrT1ValueReserved: 'its IFSC or BWI has a reserved value',
  cardNotT1:
    'The card is of another kind: it does not start in T=1 with an LRC. Insert a B-CAS, C-CAS or ACAS card.',
  cardWaitsTooLong: 'The card still asks for more time after {seconds} s. Insert it again.',
  cardRefusedChain:
    "The APDU of {size} bytes exceeds the card's IFSC of {ifsc}, and the card takes no chain of blocks. Send less at a time.",
  noOtherSerialCard: 'There is no other card at "{path}".',
  serialportNotInstalled:
    'Serial support is not installed. Install dird again with its optional package serialport.',
  serialPortMissing:
    'There is no serial port "{path}". Plug the device in, and check the name, such as /dev/ttyUSB0.',
  serialPortDenied:
    'Permission to open "{path}" is denied. Add this user to the port\'s group, usually dialout.',
  serialPortBusy: 'Another program is using "{path}". Close it.',
  serialPortUnusable: '"{path}" cannot be used as a serial port ({cause}). Check the name.',
  serialPortGone: 'The serial port "{path}" has gone. Plug the device in again.',
} as const;
