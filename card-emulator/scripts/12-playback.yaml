# yaml-language-server: $schema=../../docs/script.schema.json
# Part 2 defines no card command, so these scripts use the test card's own.
scripts:
  - name: A wrapped content key opens its ECM-Kc, and no other
    clause: Part 2, 2.3.2.1
    card: test
    steps:
      - send: KCW
        with: { keyEcm: { id: 7 } }
        expect: { returnCode: 2100, fields: { contentKeyId: 7, licence: E4 0001 00000000 0D1BD0000001 * } }
        capture: { stored: licence }
      - send: KCP
        with: { licence: $stored, contentEcm: { id: 7 } }
        expect: { returnCode: 0800, fields: { oddKey: 1112131415161718, evenKey: 2122232425262728 } }
      - send: KCP
        with: { licence: $stored, contentEcm: { id: 8 } }
        expect:
          {
            returnCode: licenceTampered,
            fields: &noKeys { oddKey: 0000000000000000, evenKey: 0000000000000000 },
          }
      - {
          send: KCP,
          with: { licence: $stored, contentEcm: { id: 7, tamper: 9 } },
          expect: { returnCode: A106, fields: *noKeys },
        }
      - {
          send: KCP,
          with: { licence: $stored, contentEcm: { id: 7, tamper: 0 } },
          expect: { returnCode: A102 },
        }

  - name: The ECM that delivers Kc needs the work key, and plays nothing by itself
    clause: Part 2, 2.3.2.3.4
    card: test
    steps:
      - { send: KCW, with: { keyEcm: { workKey: 2 } }, expect: { returnCode: A103 } }
      - { send: KCW, with: { keyEcm: { tamper: 20 } }, expect: { returnCode: licenceTampered } }
      - { headend: { keyEcm: { id: 1 } }, as: onAir }
      - { send: KCP, with: { licence: $onAir, contentEcm: { id: 1 } }, expect: { returnCode: A102 } }

  - name: A content key may come by EMM
    clause: Part 2, 2.3.2.4.2
    card: blank
    steps:
      - { send: KCE, with: &seven { broadcaster: 1, contentKeyId: 7 }, expect: { returnCode: noContentKey } }
      - {
          send: EMM,
          with: { emm: { contentKey: { id: 7, free: true }, tamper: 30 } },
          expect: { returnCode: A107 },
        }
      - { send: KCE, with: *seven, expect: { returnCode: noContentKey } }
      - { send: EMM, with: { emm: { contentKey: { id: 7, free: true } } }, expect: { returnCode: 2100 } }
      - { send: KCE, with: *seven, expect: { returnCode: 2100 }, capture: { stored: licence } }
      - { send: KCP, with: { licence: $stored, contentEcm: { id: 7 } }, expect: { returnCode: 0800 } }

  - name: Km' comes by EMM, wraps what may be shared, and expires
    clause: Part 2, 2.3.2.4.2
    card: test
    steps:
      - { send: EMM, with: { emm: { household: 5, expires: 2026-04-02 } }, expect: { returnCode: 2100 } }
      - {
          send: KCW,
          with: { keyEcm: { shared: false } },
          expect: { fields: { licence: E4 0001 00000000 0D1BD0000001 * } },
        }
      - send: KCW
        with: { keyEcm: { id: 1 } }
        expect: { fields: { licence: E4 0001 00000005 000000000000 * } }
        capture: { stored: licence }
      - clock: +1d
      - { send: KCS, with: { licence: $stored }, expect: { returnCode: 0800 } }
      - clock: +1d
      - { send: KCS, with: { licence: $stored }, expect: { returnCode: householdExpired } }

  - name: What another household or a lone card has wrapped is refused
    clause: Part 2, 2.3.2.1
    card: test
    steps:
      - { send: EMM, with: { emm: { household: 5 } } }
      - { headend: { keyEcm: { from: 13 } }, as: sealed }
      - {
          send: KCS,
          with: { licence: E4 0001 00000006 000000000000 $sealed },
          expect: { returnCode: otherHousehold },
        }
      - {
          send: KCS,
          with: { licence: E4 0001 00000000 0D1BD0000002 $sealed },
          expect: { returnCode: otherHousehold },
        }
      - {
          send: KCS,
          with: { licence: E4 0001 00000005 000000000000 $sealed },
          expect: { returnCode: licenceTampered },
        }

  - name: Stored content is bought when it is played, once, and for its rental period
    clause: Part 2, 2.2.1.3
    card: prepaid
    steps:
      - {
          send: KCW,
          with: { keyEcm: { price: 300, prepaid: true, rentalHours: 24 } },
          capture: { stored: licence },
        }
      - {
          send: KCS,
          with: &it { licence: $stored },
          expect: { returnCode: 8500, fields: { price: 300, rentalHours: 24 } },
        }
      - {
          send: KCP,
          with: &ecm { licence: $stored, contentEcm: { id: 1 } },
          expect: { returnCode: 8500, fields: *noKeys },
        }
      - { send: PRP, expect: { fields: { balance: 1000 } } }
      - { repeat: 2, steps: [{ send: KCB, with: *it, expect: { returnCode: 0400 } }] }
      - { send: PRP, expect: { fields: { balance: 700 } } }
      - clock: +86399s
      - { send: KCP, with: *ecm, expect: { returnCode: 0400 } }
      - clock: +1s
      - { send: KCP, with: *ecm, expect: { returnCode: rentalEnded, fields: *noKeys } }
      - { send: KCB, with: *it, expect: { returnCode: 0400 } }
      - { send: PRP, expect: { fields: { balance: 400 } } }

  - name: Nothing is sold past its deadline, without a contract, or over the balance
    clause: Part 2, 2.2.1.3
    card: prepaid
    steps:
      - {
          send: KCB,
          with: { licence: { price: 1, prepaid: true, saleUntil: 2026-04-01 21:00 } },
          expect: { returnCode: 8108 },
        }
      - { send: KCB, with: { licence: { price: 1 } }, expect: { returnCode: 8301 } }
      - { send: KCB, with: { licence: { price: 1001, prepaid: true } }, expect: { returnCode: 850F } }
      - {
          send: KCB,
          with: { licence: { price: 1, prepaid: true, expires: 2026-03-31 } },
          expect: { returnCode: licenceExpired },
        }
      - {
          send: KCB,
          with: { licence: { price: 1, prepaid: true, tiers: [1] } },
          expect: { returnCode: 0800 },
        }
      - { send: PRP, expect: { fields: { balance: 1000 } } }

  - name: A licence holds through its last day
    clause: Part 2, 2.3.2.3.4
    card: test
    steps:
      - { send: KCW, with: { keyEcm: { expires: 2026-04-01 } }, capture: { stored: licence } }
      - clock: 2026-04-01 23:59:59
      - { send: KCP, with: *ecm, expect: { returnCode: 0800 } }
      - clock: +1s
      - { send: KCP, with: *ecm, expect: { returnCode: licenceExpired, fields: *noKeys } }

  - name: The preview is the start of the programme, whenever it is played
    clause: Part 2, 2.2.1.11
    card: test
    steps:
      - {
          send: KCW,
          with: { keyEcm: { price: 300, previewUntil: 2026-04-01 21:01 } },
          capture: { stored: licence },
        }
      - { headend: { contentEcm: { id: 1 } }, as: opening }
      - clock: +1m
      - { send: KCP, with: *ecm, expect: { returnCode: 8300 } }
      - { send: KCP, with: { licence: $stored, contentEcm: $opening }, expect: { returnCode: 4280 } }

  - name: An ACI gives its key by contract or purchase, and a stream's key stays in the card
    clause: Part 2, 3.4.2
    card: test
    steps:
      - {
          send: KCF,
          with: { licence: { tiers: [1] } },
          expect:
            { returnCode: 0800, fields: { contentKey: { not: &zero 00000000000000000000000000000000 } } },
        }
      - {
          send: KCF,
          with: { licence: { tiers: [2] } },
          expect: { returnCode: 8901, fields: { contentKey: *zero } },
        }
      - { send: KCF, with: { licence: { tamper: 40 } }, expect: { returnCode: licenceTampered } }
      - { send: KCF, with: &sold { licence: { id: 2, price: 100 } }, expect: { returnCode: 8300 } }
      - { send: KCB, with: *sold }
      - { send: KCF, with: *sold, expect: { returnCode: 0200 } }
      - { send: KCF, with: { licence: { id: 3, price: 100 } }, expect: { returnCode: 8300 } }
      - { send: KCW, with: { keyEcm: { id: 1 } }, capture: { stored: licence } }
      - { send: KCF, with: *it, expect: { returnCode: licenceTampered, fields: { contentKey: *zero } } }

  - name: A download's licence is for one card, and names its CRID
    clause: Part 4, 3.4.2
    card: test
    steps:
      - {
          send: KCS,
          with: { licence: { form: download, crid: 'crid://a' } },
          expect: { returnCode: 0800, fields: { crid: 63 72 69 64 3A 2F 2F 61 } },
        }
      - {
          send: KCF,
          with: { licence: { form: download, to: 0D1BD0000002 } },
          expect: { returnCode: otherCard },
        }
