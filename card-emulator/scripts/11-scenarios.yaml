# yaml-language-server: $schema=../../docs/script.schema.json
scripts:
  - name: A card is inserted
    clause: Reference 1, 8.1
    card: test
    steps:
      - { send: EMM, with: { emm: { joinGroup: 200000000001 } } }
      - reset
      - { send: INT, expect: { returnCode: 2100, instructions: getCardIds } }
      - { send: WUI, with: { index: 0 }, expect: &done { returnCode: 2100 } }
      - { send: UDT, expect: *done }
      - { send: IDI, expect: { returnCode: 2100, fields: { ids.length: 2 } } }

  - name: A group ID changes
    clause: Reference 1, 8.2
    card: test
    steps:
      - { send: EMM, with: { emm: { joinGroup: 200000000001 } } }
      - IDI
      - { send: EMM, with: { emm: { joinGroup: 200000000002 } }, expect: { instructions: getCardIds } }
      - { send: IDI, expect: { fields: { ids.length: 2, ids.1.id: 200000000002 } } }

  - name: An ECM of a tier
    clause: Reference 1, 8.3
    card: blank
    steps:
      - { send: ECM, with: &sport { ecm: { tiers: [32] } }, expect: { returnCode: A103 } }
      - { send: EMM, with: { emm: { workKey: 1, tiers: [32] } } }
      - {
          send: ECM,
          with: *sport,
          expect: { returnCode: 0800, fields: { evenKey: 2122232425262728, recordingControl: 1 } },
        }

  - name: A programme is bought
    clause: Reference 1, 8.4
    card: test
    steps:
      - {
          send: ECM,
          with: { ecm: &film { ppv: { programmeNumber: 7, price: 500, previewSeconds: 60 } } },
          expect: { returnCode: 4280 },
        }
      - {
          send: PVS,
          with: { ecm: *film },
          expect: { returnCode: 2100, fields: { price: 500 } },
          capture: { seller: broadcaster, number: programmeNumber },
        }
      - {
          send: PPV,
          with: { broadcaster: $seller, programmeNumber: $number, recordingRequest: 0, ecm: *film },
          expect: { returnCode: 0200 },
        }
      - { send: ECM, with: { ecm: *film }, expect: { returnCode: 0200 } }

  - name: An EMM raises instructions
    clause: Reference 1, 8.5
    card: blank
    steps:
      - send: EMM
        with:
          emm:
            powerOn: { baseDate: 2026-05-01, networkId: 6, transportStreamId: 7 }
            nextCall: 2027-01-01
            deletePassword: true
            joinGroup: 200000000001
            forceCall: true
        expect: { instructions: 0107 }
      - { send: WUI, with: { index: 0 } }
      - UDT
      - IDI
      - { send: CRQ, expect: { returnCode: 2100, instructions: call } }
      - { send: UTN, expect: *done }
      - &connect { send: TLS, with: { lineState: 0 }, expect: *done, capture: &upload { up: data } }
      - &relay { centre: $up, as: down }
      - &answer {
          send: CRD,
          with: { data: $down },
          expect: { returnCode: 2100, instructions: { clear: hangUp } },
          capture: *upload,
        }
      - *relay
      - &goodbye {
          send: CRD,
          with: { data: $down },
          expect: { returnCode: 2100, instructions: [getCallTime, hangUp] },
        }
      - { send: CRQ, expect: { instructions: { clear: call } } }

  - name: Contracts are checked for a later day
    clause: Reference 1, 8.6
    card: test
    steps:
      - { send: EMM, with: { emm: { tiers: [1], expires: 2026-04-30 } } }
      - { send: CHK, with: { date: 2026-04-30, contractInfo: {} }, expect: { returnCode: 0800 } }
      - { send: CHK, with: { date: 2026-05-01, contractInfo: {} }, expect: { returnCode: 8902 } }
      - {
          send: CHK,
          with: { contractInfo: *film },
          expect: { returnCode: 8300, fields: { programmeNumber: 7, price: 500 } },
        }

  - name: An automatic message
    clause: Reference 1, 8.7
    card: test
    steps:
      - send: EMG
        with:
          {
            cardId: 0D1BD0000001,
            protocol: 0xE0,
            broadcaster: 1,
            messageControl: 1,
            messageCode: { kind: automatic, preset: 9, text: 情報 },
          }
        expect: *done
      - reset
      - {
          send: EMD,
          with: { broadcaster: 1, gracePeriod: 0 },
          expect: { returnCode: 2100, fields: { presetNumber: 9, extra: 3E70 4A73 } },
        }

  - name: Mail is deciphered, and not stored
    clause: Reference 1, 8.8
    card: test
    steps:
      - send: EMG
        with:
          {
            cardId: 0D1BD0000001,
            protocol: 0xE0,
            broadcaster: 1,
            messageControl: 2,
            messageCode: { kind: mail, preset: 9, text: 情報 },
          }
        expect: { returnCode: 2100, fields: { messageCode: 00000000 0009 01 0004 3E70 4A73 } }
      - { send: EMD, with: { broadcaster: 1, gracePeriod: 0 }, expect: { returnCode: A101 } }

  - name: The viewing log is uploaded
    clause: Reference 1, 8.9
    card: test
    steps:
      - { send: CRQ, expect: { instructions: call } }
      - UTN
      - *connect
      - *relay
      - *answer
      - *relay
      - *goodbye
      - { send: UDT, expect: { fields: { callTime: 2026-05-01 21:00 } } }
      - clock: +31d
      - { send: CRQ, expect: { instructions: getCallTime } }

  - name: With nothing to upload, only the date moves
    clause: Reference 1, 8.10
    card: blank
    steps:
      - { send: EMM, with: { emm: { nextCall: '2026-04-01 22:00' } } }
      - UDT
      - { send: CRQ, expect: { instructions: none } }
      - clock: +1h
      - { send: CRQ, expect: { instructions: getCallTime } }
      - { send: UDT, expect: { fields: { callTime: { min: 2026-04-02 } } } }

  - name: DIRD data is sent, twice in one call
    clause: Reference 1, 8.11
    card: test
    steps:
      - { send: IRS, with: &centre { broadcaster: 1, centreId: 1 }, expect: *done }
      - *connect
      - *relay
      - { send: CRD, with: { data: $down }, expect: { returnCode: 1102 } }
      - repeat: 2
        steps:
          - {
              send: CRY,
              with: { broadcaster: 1, centreId: 1, totalLength: 4, lastPduNumber: 0, data: C1C2C3C4 },
              expect: *done,
              capture: *upload,
            }
          - *relay
          - {
              send: UNC,
              with: { broadcaster: 1, centreId: 1, lastPduNumber: 0, data: $down },
              expect: { returnCode: 2100, fields: { data: C1C2C3C4 } },
            }
      - { send: IRR, with: *centre, expect: *done, capture: *upload }
      - *relay
      - { send: CRD, with: { data: $down }, expect: { returnCode: 2100, instructions: hangUp } }

  - name: The prepaid balance is read
    clause: Reference 1, 8.12
    card: prepaid
    steps:
      - { send: EMM, with: { emm: { updateNumber: 1, topUp: 500 } } }
      - { send: PRP, expect: { returnCode: 2100, fields: { balance: 1500 } } }

  - name: The card ID is read
    clause: Reference 1, 8.13
    card: test
    steps:
      - { send: IDI, expect: { returnCode: 2100, fields: { ids.length: 1, ids.0.id: 0D1BD0000001 } } }

  - name: After three failed calls, the user asks for one
    clause: Reference 1, 8.14
    card: test
    steps:
      - { repeat: 3, steps: [CRQ, { send: TLS, with: { lineState: 1 } }, { clock: +10m }] }
      - { send: CRQ, expect: { instructions: { set: retryOver } } }
      - { send: UUR, expect: { returnCode: 2100, instructions: call } }
      - { send: UTN, expect: *done }
      - *connect
      - *relay
      - *answer
      - *relay
      - *goodbye
