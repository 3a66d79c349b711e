# yaml-language-server: $schema=../../docs/script.schema.json
scripts:
  - name: Preview time is counted, but not while the viewer is elsewhere
    clause: Reference 1, 6
    card: test
    steps:
      - &preview
        send: ECM
        with: &film { ecm: { ppv: { programmeNumber: 7, price: 100, previewSeconds: 30 } } }
        expect: { returnCode: 4280, fields: { oddKey: 1112131415161718 } }
      - { repeat: 2, steps: [{ clock: +10s }, *preview] }
      - clock: +1h
      - *preview
      - clock: +10s
      - { send: ECM, with: *film, expect: { returnCode: 8300, fields: { oddKey: 0000000000000000 } } }

  - name: A preview ends at its closing time
    clause: Reference 1, 6
    card: prepaid
    steps:
      - send: ECM
        with:
          &short {
            ecm:
              {
                ppv:
                  {
                    programmeNumber: 7,
                    price: 100,
                    prepaid: true,
                    previewSeconds: 300,
                    previewUntil: '2026-04-01 21:05',
                  },
              },
          }
        expect: { returnCode: 4480 }
      - clock: +5m
      - { send: ECM, with: *short, expect: { returnCode: 8500 } }

  - name: One purchase covers the repeats, and is charged once
    clause: Reference 1, 7
    card: prepaid
    steps:
      - &buy
        send: PPV
        with:
          broadcaster: 1
          programmeNumber: 7
          recordingRequest: 0
          ecm: &series { ppv: { programmeNumber: 7, price: 100, prepaid: true, repeatsUntil: 2026-04-08 } }
        expect: { returnCode: 0400 }
      - clock: +7d
      - *buy
      - { send: PRP, expect: { fields: { balance: 900 } } }
      - clock: +1d
      - { send: ECM, with: { ecm: *series }, expect: { returnCode: 8500 } }

  - name: The right to record costs the second price
    clause: Reference 2, 3.15.6
    card: prepaid
    steps:
      - send: PPV
        with:
          broadcaster: 1
          programmeNumber: 7
          recordingRequest: 0
          ecm:
            {
              recording: purchaserOnly,
              ppv: { programmeNumber: 7, price: 100, recordingPrice: 250, prepaid: true },
            }
        expect: { returnCode: 0400, fields: { recordingControl: 0 } }
      - send: PPV
        with:
          broadcaster: 1
          programmeNumber: 8
          recordingRequest: 1
          ecm:
            {
              recording: purchaserOnly,
              ppv: { programmeNumber: 8, price: 100, recordingPrice: 250, prepaid: true },
            }
        expect: { returnCode: 0400, fields: { recordingControl: 1 } }
      - { send: PRP, expect: { fields: { balance: 650 } } }

  - name: An order for another programme buys nothing
    clause: 4.3.3.3 (8)
    card: test
    steps:
      - send: PPV
        with:
          {
            broadcaster: 1,
            programmeNumber: 8,
            recordingRequest: 0,
            ecm: &plain { ppv: { programmeNumber: 7, price: 100 } },
          }
        expect: { returnCode: 8141, fields: { oddKey: 0000000000000000 } }
      - send: PPV
        with:
          {
            broadcaster: 1,
            programmeNumber: 8,
            recordingRequest: 0,
            ecm: { ppv: { programmeNumber: 7, price: 100, previewSeconds: 60 } },
          }
        expect: { returnCode: 4040, fields: { oddKey: 1112131415161718 } }
      - {
          send: PPV,
          with: { broadcaster: 2, programmeNumber: 7, recordingRequest: 0, ecm: *plain },
          expect: { returnCode: 8141 },
        }
      - { send: ECM, with: { ecm: *plain }, expect: { returnCode: 8300 } }

  - name: A tier contract comes before pay-per-view
    clause: Reference 2, 3.15.2
    card: test
    steps:
      - {
          send: ECM,
          with: { ecm: { tiers: [1], ppv: { programmeNumber: 7, price: 100 } } },
          expect: { returnCode: 0800 },
        }
      - {
          send: ECM,
          with: { ecm: { tiers: [2], ppv: { programmeNumber: 7, price: 100 } } },
          expect: { returnCode: 8300 },
        }

  - name: A purchase outlasts the pulling of the card
    clause: Reference 2, 2.2
    card: test
    steps:
      - { send: PPV, with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *plain } }
      - pull
      - { send: 90 32 00 00 00, expect: { noAnswer: true } }
      - insert
      - { send: ECM, with: { ecm: *plain }, expect: { returnCode: 0200 } }
