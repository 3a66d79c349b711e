# yaml-language-server: $schema=../../docs/script.schema.json
scripts:
  - name: An EMM that is foreign or was tampered with changes nothing
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - { send: EMM, with: { emm: { tiers: [2], tamper: 7 } }, expect: { returnCode: A102 } }
      - { send: EMM, with: { emm: { tiers: [2], tamper: 20 } }, expect: { returnCode: A107 } }
      - { send: EMM, with: { emm: { tiers: [2], to: 000000000002 } }, expect: { returnCode: A107 } }
      - { send: ECM, with: { ecm: { tiers: [2] } }, expect: { returnCode: 8901 } }

  - name: An EMM with an old update number has no effect
    clause: 3.2.4.2 (2)
    card: prepaid
    steps:
      - &topUp {
          send: EMM,
          with: { emm: { updateNumber: 5, tiers: [2], topUp: 10 } },
          expect: { returnCode: 2100 },
        }
      - *topUp
      - { send: PRP, expect: { fields: { balance: 1010 } } }
      - { send: EMM, with: { emm: { updateNumber: 4, tiers: [3] } }, expect: { returnCode: 2100 } }
      - { send: ECM, with: { ecm: { tiers: [2] } }, expect: { returnCode: 0800 } }
      - { send: EMM, with: { emm: { updateNumber: 6, tiers: [3] } } }
      - { send: ECM, with: { ecm: { tiers: [2] } }, expect: { returnCode: 8901 } }

  - name: A card holds seven group IDs, and takes EMMs for each
    clause: Reference 2, 3.11.1.2
    card: test
    steps:
      - { send: EMM, with: { emm: { joinGroup: 200000000001 } } }
      - { send: EMM, with: { emm: { joinGroup: 400000000002 } } }
      - { send: EMM, with: { emm: { joinGroup: 600000000003 } } }
      - { send: EMM, with: { emm: { joinGroup: 800000000004 } } }
      - { send: EMM, with: { emm: { joinGroup: A00000000005 } } }
      - { send: EMM, with: { emm: { joinGroup: C00000000006 } } }
      - { send: EMM, with: { emm: { joinGroup: E00000000007 } } }
      - { send: IDI, expect: { fields: { ids.length: 8, ids.7.id: E00000000007 } } }
      - {
          send: EMM,
          with: { emm: { to: E00000000007, leaveGroup: E00000000007 } },
          expect: { returnCode: 2100 },
        }
      - { send: EMM, with: { emm: { to: E00000000007 } }, expect: { returnCode: A107 } }

  - name: A message that is foreign or was tampered with is not stored
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - send: EMG
        with:
          {
            cardId: 0D1BD0000001,
            protocol: 0x01,
            broadcaster: 1,
            messageControl: 1,
            messageCode: { kind: automatic, preset: 9 },
          }
        expect: { returnCode: A102 }
      - send: EMG
        with:
          {
            cardId: 0D1BD0000001,
            protocol: 0xE0,
            broadcaster: 1,
            messageControl: 1,
            messageCode: { kind: automatic, preset: 9, tamper: 4 },
          }
        expect: { returnCode: A105 }
      - &none { send: EMD, with: { broadcaster: 1, gracePeriod: 0 }, expect: { returnCode: A101 } }

  - name: A stored message is replaced by the next, expires, and is erased by an empty one
    clause: 3.2.5.2
    card: test
    steps:
      - send: EMG
        with:
          {
            cardId: 0D1BD0000001,
            protocol: 0xE0,
            broadcaster: 1,
            messageControl: 1,
            messageCode: { kind: automatic, preset: 9 },
          }
      - send: EMG
        with:
          {
            cardId: 0D1BD0000001,
            protocol: 0xE0,
            broadcaster: 1,
            messageControl: 1,
            messageCode: { kind: automatic, preset: 10, expires: 2026-04-01 },
          }
      - {
          send: EMD,
          with: { broadcaster: 1, gracePeriod: 0 },
          expect: { returnCode: 2100, fields: { presetNumber: 10 } },
        }
      - { send: EMD, with: { broadcaster: 2, gracePeriod: 0 }, expect: { returnCode: A101 } }
      - {
          send: EMD,
          with: { broadcaster: 1, gracePeriod: 0, date: 2026-04-02 },
          expect: { returnCode: A101 },
        }
      - send: EMG
        with:
          {
            cardId: 0D1BD0000001,
            protocol: 0xE0,
            broadcaster: 1,
            messageControl: 1,
            messageCode: { kind: automatic },
          }
      - *none

  - name: A card with no power-on control and no call says so
    clause: 4.3.3.5 (2)
    card: blank
    steps:
      - { send: WUI, with: { index: 0 }, expect: { returnCode: A101 } }
      - { send: UDT, expect: { returnCode: A101 } }
