/** What a viewer sees, as plain JSON. It imports nothing, since the page shares it. Later releases may add fields. */

/** The terms on which a programme is sold. */
export interface Offer {
  /** The number of the broadcaster that sells it. */
  broadcaster: number;
  /** The broadcaster's number for the programme. It is not the event ID. */
  programmeNumber: number;
  /** The price of watching it, in yen. */
  price: number;
  /** The whole price with the right to record, or null where there is no such choice. */
  recordingPrice: number | null;
  /** Whether `price` includes the right to record. */
  mayRecord: boolean;
}

/** Whether a programme can be watched, and why. The last four are the pay-per-view states of reference 2, 3.15.6. */
export type Access =
  'waiting' | 'noCard' | 'free' | 'contract' | 'refused' | 'preview' | 'offer' | 'bought' | 'notForSale';

/** A return code of the card. */
export interface Why {
  /** The code's name, such as `noWorkKey`. */
  name: string;
  /** What it means, in English. */
  meaning: string;
}

/** An event of the programme guide. */
export interface Programme {
  /** Its event_id within its service. */
  eventId: number;
  /** Its title, or else the name of its service. */
  title: string;
  /** Its short description. */
  text: string;
  /** When it starts, in ISO 8601. Null if that is undecided. */
  start: string | null;
  /** When it ends, in ISO 8601. Null if that is undecided. */
  end: string | null;
  /** The highest parental rating of the event and its service. Null if neither has one. */
  minimumAge: number | null;
  /** The first genre's content_nibble_level_1. */
  genre: number | null;
}

/** One service in the programme guide. */
export interface GuideRow {
  /** The service's ID. */
  serviceId: number;
  /** The service's name, or else its ID. */
  name: string;
  /** Its programmes, in order of time. */
  programmes: (Programme & {
    /** The items of its long description. */
    details: {
      /** What the item is about, such as the cast. */
      heading: string;
      /** The item itself. */
      text: string;
    }[];
    /** The names of its genres. */
    genres: {
      /** In English. */
      en: string;
      /** In Japanese, where there is such a name. */
      ja?: string;
    }[];
    /** Whether the EIT marks it as a pay programme. */
    isPaid: boolean;
  })[];
}

/** An audio track that a service carries now. */
export interface AudioTrack {
  /** 0 is the main track, and 1 the second. */
  index: number;
  /** Its languages in ISO 639-2. Dual mono has the main channel's first. */
  languages: string[];
  /** Whether its two channels are separate programmes, such as two languages. */
  isDualMono: boolean;
  /** The broadcaster's description of it, which may be empty. */
  text: string;
}

/** Where on the screen the automatic message goes. */
export interface MessagePlace {
  /** Its place from left to right. */
  horizontal: 'left' | 'centre' | 'right';
  /** Its place from top to bottom. */
  vertical: 'top' | 'middle' | 'bottom';
}

/** One service, as it is now. */
export interface ServiceStatus {
  /** The service's ID. */
  serviceId: number;
  /** Its name, or else its ID. */
  name: string;
  /** The programme on air. Null until the stream names one. */
  present: Programme | null;
  /** The next programmes, eight at most. */
  coming: Programme[];
  /** Whether it can be watched. */
  access: Access;
  /** The reason, where `access` is `refused` or `notForSale`. */
  why: Why | null;
  /**
   * The terms of a pay-per-view programme. It is also null while nothing is sold: when the input has stopped, or when
   * the guide and the ECM name different programmes.
   */
  offer: Offer | null;
  /** Whether it may be recorded. Null unless it can be watched. */
  mayRecord: boolean | null;
  /** Whether parental control holds it back. */
  isLocked: boolean;
  /** The CA alternative service, where it is refused and names one. */
  alternative: number | null;
  /** Its main and second audio track, as far as it has them. */
  audios: AudioTrack[];
  /** Whether it carries captions. */
  hasCaptions: boolean;
  /** What is left of a preview. Null outside one, and where the card does not tell it. */
  previewSecondsLeft: number | null;
}

/** What the card says about a programme that is still to come. */
export interface Quote {
  /** Whether it could be watched. */
  access: Access;
  /** The reason, where `access` is `refused` or `notForSale`. */
  why: Why | null;
  /** The terms of a pay-per-view programme. */
  offer: Offer | null;
  /** Whether it may be recorded at no further charge. */
  mayRecord: boolean;
}

/** An entry of the purchase history. */
export interface Purchase {
  /** When it was bought, in ISO 8601. */
  time: string;
  /** The programme's title. */
  title: string;
  /** The card that bought it, in hex. */
  cardId: string;
  /** As in the offer. */
  broadcaster: number;
  /** As in the offer. */
  programmeNumber: number;
  /** The price in yen: the offer's `recordingPrice` with `recording`, and else its `price`. */
  price: number;
  /** Whether the right to record is bought too. */
  recording: boolean;
  /** The broadcast's own time, which differs from `time` in a recording. Null where it had none. */
  airTime: string | null;
  /** False while the card's answer is unknown, as when it was pulled in the middle. */
  isConfirmed: boolean;
}

/** A programme that will be selected when it begins, and bought if it has an order. */
export interface Reservation {
  /** The programme's service. */
  serviceId: number;
  /** The programme's event_id. */
  eventId: number;
  /** The programme's title. */
  title: string;
  /** When it starts, in ISO 8601. */
  start: string;
  /** When it is given up, if it cannot be watched by then. */
  deadline: string;
  /** What the user has agreed to buy. */
  order: {
    /** As in the offer. */
    broadcaster: number;
    /** As in the offer. */
    programmeNumber: number;
    /** The agreed price, in yen. */
    price: number;
    /** Whether the right to record is bought too. */
    recording: boolean;
    /** As in the offer. If true, the programme is bought only while that holds. */
    mayRecord: boolean;
  } | null;
  /** The rating that the password was given for, or 0. */
  allowedAge: number;
  /** Whether the password was given, so that it is bought whatever the limits on price. */
  mayExceedLimits: boolean;
}

/** An entry of the error history. */
export interface Trouble {
  /** When it happened, in ISO 8601. */
  time: string;
  /** What failed: the card, a call to the centre, or a reservation. */
  kind: 'card' | 'call' | 'reservation';
  /** The error in English, or the title and start of the reserved programme. */
  detail: string;
}

/** What needs the password. Null means no limit. */
export interface Limits {
  /** The highest parental rating that is shown without it, from 4 to 20. */
  age: number | null;
  /** The highest price of one programme, in yen. */
  programmePrice: number | null;
  /** The most that may be spent in a calendar month, in yen. */
  monthPrice: number | null;
}

/** Something to show for as long as it lasts. */
export interface Notice {
  /** A state of the card, a request of the card, or an emergency warning on air. */
  kind:
    | 'absent'
    | 'invalid'
    | 'faulty'
    | 'callDue'
    | 'calling'
    | 'retryOver'
    | 'replaceCard'
    | 'emergency'
    | 'tsunami';
  /** The card's error in English, or the service and the area codes of a warning. It may be empty. */
  detail: string;
}

/** All that a viewer shows, at one moment. */
export interface ViewerStatus {
  /** The broadcast's time, or this computer's where the stream has none. */
  time: string;
  /** Seconds of stream so far. */
  seconds: number;
  /** Whether the stream is a recording that is played back. */
  isRecording: boolean;
  /** Whether the stream has ended. */
  hasEnded: boolean;
  /** The ID of the selected service. Null until the stream has one. */
  selected: number | null;
  /** The services of the stream. */
  services: ServiceStatus[];
  /** The automatic message, while it is to be shown. */
  message: {
    /** Null stands for the receiver's own text for a missing card (4.2.2). */
    text: string | null;
    /** Whether `eraseMessage` takes it away. */
    mayErase: boolean;
    /** Where to show it. */
    place: MessagePlace;
  } | null;
  /** Emergency warnings, and what the card has to say. */
  notices: Notice[];
  /** The card, and what it holds. */
  card: {
    /** Only a `valid` card opens anything. */
    state: 'poweredOff' | 'absent' | 'invalid' | 'valid' | 'faulty';
    /** The name of its reader. Null without a card. */
    reader: string | null;
    /** Its own ID, and those of its groups. */
    ids: {
      /** Whether it is a group's ID. */
      isGroup: boolean;
      /** The card's maker and version, as they are displayed. */
      kind: string;
      /** The ID in decimal digits, as it is printed on a card. */
      number: string;
    }[];
    /** When the card wants the receiver to be on, to receive EMMs. */
    powerOn: {
      /** The first day of the period. */
      firstDay: string;
      /** The last day of the period. */
      lastDay: string;
      /** For how many hours to stay on. */
      holdHours: number;
      /** The network to tune to. */
      networkId: number;
      /** The transport stream to tune to. */
      transportStreamId: number;
    }[];
    /** When the card next wants to call the centre, in ISO 8601. */
    nextCall: string | null;
    /** Whether the viewer has a line to the centre. */
    hasLine: boolean;
  };
  /** The purchase history, oldest first. */
  purchases: Purchase[];
  /** In yen, including purchases that are not confirmed. */
  spentThisMonth: number;
  /** Mail from broadcasters, oldest first. */
  mail: {
    /** What `markMailRead` and `deleteMail` take. */
    id: string;
    /** When it came, in ISO 8601. */
    time: string;
    /** The mail itself. */
    text: string;
    /** Whether it has been marked as read. */
    isRead: boolean;
  }[];
  /** The reservations that are still to be carried out. */
  reservations: Reservation[];
  /** The error history, oldest first. */
  troubles: Trouble[];
  /** The limits that have been set. They bind only while there is a password. */
  limits: Limits;
  /** Whether a password has been set. */
  hasPassword: boolean;
}

/** Why the viewer would not do what it was asked. */
export type RefusalCode =
  | 'passwordNeeded'
  | 'wrongPassword'
  | 'tooManyTries'
  | 'badPassword'
  | 'setPasswordFirst'
  | 'offerChanged'
  | 'cardRefused'
  | 'notReservable'
  | 'noLine'
  | 'noCallWanted';
