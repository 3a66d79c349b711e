# yaml-language-server: $schema=../../docs/script.schema.json
# The receiver's individual ID is 0D1BD00000000001, made on 2026-04-01. In the answers, 41 is "A" and 42 is "B".
scripts:
  - name: The individual ID takes new messages only, until a designated ID replaces it
    clause: Part 3, figure 4-13
    card: test
    steps:
      - {
          send: RMI,
          with: { rmpMessage: { to: 0D1BD00000000002 } },
          expect: &foreign { returnCode: rmpNotAddressed },
        }
      - { send: RMI, with: { rmpMessage: { kind: change } }, expect: *foreign }
      - { send: RMI, with: { rmpMessage: 0D1BD00000000001 0004 FF 0001 01 }, expect: *foreign }
      - { send: RMI, with: { rmpMessage: 0D1BD00000000001 C004 FF 0001 01 }, expect: *foreign }
      - {
          send: RMI,
          with: { rmpMessage: { designate: &id 1122334455667788 } },
          expect: &ok { returnCode: 2100 },
        }
      - { send: RST, expect: { fields: { messageId: *id } } }
      - { send: RMI, with: { rmpMessage: { messageId: 2 } }, expect: *foreign }
      - { send: RMI, with: { rmpMessage: { messageId: 2, to: *id } }, expect: *foreign }
      - {
          send: RMI,
          with: { rmpMessage: { messageId: 2, kind: change, to: 1122334455667789 } },
          expect: *foreign,
        }
      - {
          send: RMI,
          with: { rmpMessage: { messageId: 2, kind: change, to: *id, designate: 0000000000000009 } },
          expect: *ok,
        }
      - { send: RST, expect: { fields: { messageId: 0000000000000009 } } }

  - name: A message is taken once for each group, is shown with its common text, and can be deleted
    clause: Part 3, figure 4-14
    card: test
    steps:
      - &hidden {
          send: RAM,
          with: &preset { presetNumber: 1, rmpPreset: { text: A } },
          expect: &no { returnCode: A101 },
        }
      - &message { send: RMI, with: { rmpMessage: { preset: 1, text: B } }, expect: *ok }
      - &shown {
          send: RAM,
          with: *preset,
          expect: &yes { returnCode: 2100, fields: { text: '* 41 * 42', mayErase: true } },
        }
      - { send: RMI, with: { rmpMessage: { delete: true } }, expect: { returnCode: rmpAlreadyTaken } }
      - { send: RMI, with: { rmpMessage: { delete: true, group: 2 } }, expect: *ok }
      - *shown
      - { send: RMI, with: { rmpMessage: { delete: true, messageId: 2 } }, expect: *ok }
      - *hidden

  - name: An altered or broken message is discarded whole, and its ID stays free
    clause: Part 3, figure 4-14
    card: test
    steps:
      - {
          send: RMI,
          with: { rmpMessage: { designate: *id, preset: 1, tamper: 32 } },
          expect: &forged { returnCode: rmpMessageTampered },
        }
      - {
          send: RMI,
          with: { rmpMessage: { preset: 1, append: FA 09 00 } },
          expect: &broken { returnCode: rmpMalformed },
        }
      - { send: RMI, with: { rmpMessage: { preset: 1, expires: 2038-04-23 } }, expect: *broken }
      - *hidden
      - *message
      - { send: RMI, with: { rmpMessage: { delete: true, messageId: 2, tamper: 13 } }, expect: *forged }
      - *shown

  - name: A message may be ciphered under a device key
    clause: Part 3, 4.9.4.5
    card: test
    steps:
      - {
          send: RMI,
          with: { rmpMessage: { preset: 1, text: B, cipherFor: { to: model, id: 2 } } },
          expect: *broken,
        }
      - {
          send: RMI,
          with: { rmpMessage: { preset: 1, text: B, cipherFor: { to: model, cbc: 3 }, append: 99 00 } },
          expect: *ok,
        }
      - *shown
      - {
          send: RMI,
          with: { rmpMessage: { delete: true, messageId: 2, cipherFor: { to: maker } } },
          expect: *ok,
        }
      - *hidden

  - name: One message may be shown for several groups, and deleted for them
    clause: Part 3, 4.9.4
    card: test
    steps:
      - { send: RMI, with: { rmpMessage: { group: 2, preset: 1, text: B, alsoFor: [1] } } }
      - *shown
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, group: 3 } }, expect: *no }
      - { send: RMI, with: { rmpMessage: { group: 3, delete: true, alsoFor: [1] } } }
      - *hidden
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, group: 2 } }, expect: *yes }

  - name: The common text must have the stored number, the receiver's type, and come before the expiry
    clause: Part 3, figure 4-15
    card: test
    steps:
      - { send: RMI, with: { rmpMessage: { preset: 1, text: B, expires: 2026-04-01 } } }
      - { send: RAM, with: { presetNumber: 2, rmpPreset: { text: A } }, expect: *no }
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, receiverType: 2 } }, expect: *no }
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, validFrom: 2026-04-02 } }, expect: *no }
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, validFrom: 2026-04-01 } }, expect: *yes }
      - clock: +1d
      - *hidden

  - name: The grace period starts once, and has to be over
    clause: Part 3, figure 4-15
    card: test
    steps:
      - *message
      - { send: RAM, with: &delayed { presetNumber: 1, rmpPreset: { text: A, delayDays: 2 } }, expect: *no }
      - clock: +2d
      - { send: RAM, with: *delayed, expect: *no }
      - clock: +1d
      - { send: RAM, with: *delayed, expect: *yes }

  - name: The mask picks receivers by the last byte of their ID, once the exception is over
    clause: Part 3, figure 4-15
    card: test
    steps:
      - *message
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, mask: 3, partialId: 1 } }, expect: *yes }
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, mask: 3, partialId: 3 } }, expect: *no }
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, mask: 0, partialId: 3 } }, expect: *yes }
      - {
          send: RAM,
          with:
            &excepted { presetNumber: 1, rmpPreset: { text: A, mask: 3, partialId: 2, exceptionDays: 1 } },
          expect: *yes,
        }
      - clock: +1d
      - { send: RAM, with: *excepted, expect: *no }
      - { send: RMI, with: { rmpMessage: { messageId: 2, designate: 0000000000000006 } } }
      - { send: RAM, with: *excepted, expect: *yes }

  - name: A message follows its cycle, its place and its erasure rule
    clause: Part 3, 4.9.1
    card: test
    steps:
      - *message
      - {
          send: RAM,
          with:
            {
              presetNumber: 1,
              seconds: 5,
              rmpPreset: &cycle { text: A, minutesBefore: 0.1, minutesShown: 0.1, cycles: 2 },
            },
          expect: *no,
        }
      - { send: RAM, with: { presetNumber: 1, seconds: 18, rmpPreset: *cycle }, expect: *yes }
      - { send: RAM, with: { presetNumber: 1, seconds: 30, rmpPreset: *cycle }, expect: *no }
      - {
          send: RAM,
          with: { presetNumber: 1, rmpPreset: { text: A, erasure: forbidden, position: 0x41 } },
          expect: { fields: { mayErase: false, position: 0x41 } },
        }
      - { send: RAM, with: { presetNumber: 1, rmpPreset: { text: A, erasure: withdrawn } }, expect: *no }
      - *shown
