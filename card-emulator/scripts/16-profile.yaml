# yaml-language-server: $schema=../../docs/script.schema.json
# Any maker's card, with the values of its profile (docs/testing/card-profiles.md). What changes the card comes first, so that
# the rest is judged on the card as it stays. "90 3C 00 00 …" is CHK.
scripts:
  - name: A forged EMM is refused, and opens nothing
    clause: 4.3.3.5 (2)
    needs: [subscription_emm, subscription_forgedEmm, subscription_ecm]
    steps:
      # A card that has had the true EMM has nothing left to show.
      - { send: ECM, with: { ecm: $subscription_ecm }, skipUnless: { returnCode: { not: 0800 } } }
      - { send: EMM, with: { emm: $subscription_forgedEmm }, expect: { returnCode: A107 } }
      - send: ECM
        with: { ecm: $subscription_ecm }
        expect:
          returnCode: [A103, 8901, 8902, 8903]
          fields: &noKeys { oddKey: 0000000000000000, evenKey: 0000000000000000 }

  - name: An EMM opens the programme that it is for, also when it is repeated
    clause: 4.3.3.3 (3)
    needs: [subscription_emm, subscription_ecm]
    steps:
      - repeat: 2
        steps:
          - &subscribe { send: EMM, with: { emm: $subscription_emm }, expect: { returnCode: 2100 } }
          - &subscribed { send: ECM, with: { ecm: $subscription_ecm }, expect: { returnCode: 0800 } }

  - name: The programme that an EMM opens has the keys of the profile
    clause: 4.3.3.3 (2)
    needs: [subscription_emm, subscription_ecm, subscription_oddKey, subscription_evenKey]
    steps:
      - *subscribe
      - send: ECM
        with: { ecm: $subscription_ecm }
        expect: { returnCode: 0800, fields: { oddKey: $subscription_oddKey, evenKey: $subscription_evenKey } }

  - name: A contract outlasts a reset
    clause: 4.3.3.3 (3)
    needs: [subscription_emm, subscription_ecm]
    steps: [*subscribe, reset, INT, *subscribed]

  - name: An EMM that ends or restricts a contract closes its programme
    clause: 4.3.3.3 (3)
    needs: [cancellation_emm, cancellation_ecm]
    steps:
      - { send: EMM, with: { emm: $cancellation_emm }, expect: { returnCode: 2100 } }
      - send: ECM
        with: { ecm: $cancellation_ecm }
        expect: { returnCode: [8901, 8902, 8903, 8501, 8502, 8503, 8301, 8302, 8303], fields: *noKeys }

  - name: An order with another number or a forged ECM buys nothing
    clause: 4.3.3.3 (8)
    needs:
      [purchase_ecm, purchase_forgedEcm, purchase_broadcaster, purchase_programmeNumber, purchase_otherNumber]
    steps:
      - { send: ECM, with: { ecm: $purchase_ecm }, skipUnless: { returnCode: { not: &bought [0200, 0400] } } }
      - send: PPV
        with:
          broadcaster: $purchase_broadcaster
          programmeNumber: $purchase_otherNumber
          recordingRequest: 0
          ecm: $purchase_ecm
        expect: { anyOf: [{ returnCode: 8141, fields: *noKeys }, { returnCode: 4040 }] }
      - send: PPV
        with:
          broadcaster: $purchase_broadcaster
          programmeNumber: $purchase_programmeNumber
          recordingRequest: 0
          ecm: $purchase_forgedEcm
        expect: { returnCode: A106, fields: *noKeys }
      - { send: ECM, with: { ecm: $purchase_ecm }, expect: { returnCode: [8300, 8500, 4280, 4480] } }

  - name: A programme that has been bought opens
    clause: 4.3.3.3 (8)
    needs: &order [purchase_ecm, purchase_broadcaster, purchase_programmeNumber]
    steps:
      - send: PPV
        with: &programme
          broadcaster: $purchase_broadcaster
          programmeNumber: $purchase_programmeNumber
          recordingRequest: 0
          ecm: $purchase_ecm
        expect: { returnCode: *bought, fields: { recordingControl: [0, 1] } }
        capture: { odd: oddKey, even: evenKey }
      - send: ECM
        with: { ecm: $purchase_ecm }
        expect: { returnCode: *bought, fields: &sameKeys { oddKey: $odd, evenKey: $even } }
      - { send: PPV, with: *programme, expect: { returnCode: *bought, fields: *sameKeys } }

  - name: A purchase gives the keys of the profile
    clause: 4.3.3.3 (8)
    needs: [purchase_ecm, purchase_broadcaster, purchase_programmeNumber, purchase_oddKey, purchase_evenKey]
    steps:
      - send: PPV
        with: *programme
        expect: { returnCode: *bought, fields: { oddKey: $purchase_oddKey, evenKey: $purchase_evenKey } }

  - name: A contract check knows of a purchase
    clause: 4.3.3.3 (4)
    needs: [purchase_ecm, purchase_broadcaster, purchase_programmeNumber, purchase_contractCheck]
    steps:
      - &buy { send: PPV, with: *programme, expect: { returnCode: *bought } }
      - send: 90 3C 00 00 $purchase_contractCheck 00
        expect:
          returnCode: *bought
          fields: { broadcaster: $purchase_broadcaster, programmeNumber: $purchase_programmeNumber }

  - name: A repeated order is not charged to the balance again
    clause: 4.3.3.3 (8)
    needs: *order
    steps:
      - *buy
      - { send: PRP, skipUnless: { returnCode: 2100 }, capture: { left: balance } }
      - *buy
      - { send: PRP, expect: { fields: { balance: $left } } }

  - name: A purchase outlasts a reset
    clause: 4.3.3.3 (8)
    needs: *order
    steps:
      - *buy
      - reset
      - INT
      - { send: ECM, with: { ecm: $purchase_ecm }, expect: { returnCode: *bought } }

  - name: A programme under contract opens, with the same keys each time
    clause: 4.3.3.3 (2)
    needs: entitled_ecm
    steps:
      - send: ECM
        with: { ecm: $entitled_ecm }
        expect:
          returnCode: 0800
          fields: { recordingControl: &rules [0x00, 0x01, 0x10] }
          anyOf: &someKey
            - fields: { oddKey: { not: 0000000000000000 } }
            - fields: { evenKey: { not: 0000000000000000 } }
        capture: { odd: oddKey, even: evenKey }
      - { send: ECM, with: { ecm: $entitled_ecm }, expect: { returnCode: 0800, fields: *sameKeys } }

  - name: A programme under contract has the keys of the profile
    clause: 4.3.3.3 (2)
    needs: [entitled_ecm, entitled_oddKey, entitled_evenKey]
    steps:
      - send: ECM
        with: { ecm: $entitled_ecm }
        expect: { returnCode: 0800, fields: { oddKey: $entitled_oddKey, evenKey: $entitled_evenKey } }

  - name: An ECM with one bit changed is refused, and the true one still opens
    clause: 4.3.3.5 (2)
    needs: [entitled_ecm, entitled_damagedEcm, entitled_forgedEcm]
    steps:
      - { send: ECM, with: { ecm: $entitled_damagedEcm }, expect: { returnCode: A106, fields: *noKeys } }
      - { send: ECM, with: { ecm: $entitled_forgedEcm }, expect: { returnCode: A106, fields: *noKeys } }
      - { send: ECM, with: { ecm: $entitled_ecm }, expect: { returnCode: 0800 } }

  - name: A contract check confirms a contract, and names no price
    clause: 4.3.3.3 (4)
    needs: entitled_contractCheck
    steps:
      - send: 90 3C 00 00 $entitled_contractCheck 00
        expect:
          returnCode: 0800
          fields: { recordingControl: *rules, programmeNumber: 0, price: 0, recordingPrice: 0 }

  - name: Contract information with one bit changed is refused
    clause: 4.3.3.5 (2)
    needs: [entitled_contractCheck, entitled_forgedContractCheck]
    steps:
      - { send: 90 3C 00 00 $entitled_forgedContractCheck 00, expect: { returnCode: A104 } }

  - name: A programme outside the contract gives no keys
    clause: 4.3.3.5 (2)
    needs: notEntitled_ecm
    steps:
      - send: ECM
        with: { ecm: $notEntitled_ecm }
        expect: { returnCode: &outside [8901, 8501, 8301], fields: *noKeys }

  - name: A contract check refuses a programme outside the contract
    clause: 4.3.3.5 (2)
    needs: notEntitled_contractCheck
    steps:
      - { send: 90 3C 00 00 $notEntitled_contractCheck 00, expect: { returnCode: *outside } }

  - name: An ECM under a work key that the card lacks gives no keys
    clause: 4.3.3.5 (2)
    needs: noWorkKey_ecm
    steps:
      - { send: ECM, with: { ecm: $noWorkKey_ecm }, expect: { returnCode: A103, fields: *noKeys } }

  - name: A contract check says that the work key is missing
    clause: 4.3.3.5 (2)
    needs: noWorkKey_contractCheck
    steps:
      - { send: 90 3C 00 00 $noWorkKey_contractCheck 00, expect: { returnCode: A103 } }

  - name: A programme in its preview opens
    clause: 4.3.3.5 (2)
    needs: preview_ecm
    steps:
      - {
          send: ECM,
          with: { ecm: $preview_ecm },
          expect: { returnCode: &preview [4280, 4480], anyOf: *someKey },
        }

  - name: A preview has the keys of the profile
    clause: 4.3.3.3 (2)
    needs: [preview_ecm, preview_oddKey, preview_evenKey]
    steps:
      - send: ECM
        with: { ecm: $preview_ecm }
        expect: { returnCode: *preview, fields: { oddKey: $preview_oddKey, evenKey: $preview_evenKey } }

  - name: A programme for sale gives no keys, and asking its price does not buy it
    clause: 4.3.3.3 (7)
    needs: [payPerView_ecm, payPerView_forgedEcm]
    steps:
      - &forSale
        send: ECM
        with: { ecm: $payPerView_ecm }
        expect: { returnCode: [8300, 8500], fields: *noKeys }
      - send: PVS
        with: { ecm: $payPerView_ecm }
        expect: { returnCode: 2100, fields: { recordingControl: *rules } }
      - { send: PVS, with: { ecm: $payPerView_forgedEcm }, expect: { returnCode: A106 } }
      - *forSale

  - name: A programme for sale has the number and price of the profile
    clause: 4.3.3.3 (7)
    needs: [payPerView_ecm, payPerView_broadcaster, payPerView_programmeNumber, payPerView_price]
    steps:
      - send: PVS
        with: { ecm: $payPerView_ecm }
        expect:
          returnCode: 2100
          fields:
            broadcaster: $payPerView_broadcaster
            programmeNumber: $payPerView_programmeNumber
            price: $payPerView_price

  - name: A contract check offers a programme on the terms of its ECM
    clause: 4.3.3.3 (4)
    needs: [payPerView_ecm, payPerView_contractCheck]
    steps:
      - send: PVS
        with: { ecm: $payPerView_ecm }
        expect: { returnCode: 2100 }
        capture: { seller: broadcaster, number: programmeNumber, cost: price }
      - send: 90 3C 00 00 $payPerView_contractCheck 00
        expect:
          returnCode: [8300, 8500]
          fields: { broadcaster: $seller, programmeNumber: $number, price: $cost }

  - name: A contract check refuses a day after the contract
    clause: 4.3.3.5 (2)
    needs: expired_contractCheck
    steps:
      - { send: 90 3C 00 00 $expired_contractCheck 00, expect: { returnCode: &ended [8902, 8502, 8302] } }

  - name: A programme after the end of the contract gives no keys
    clause: 4.3.3.5 (2)
    needs: expired_ecm
    steps:
      - { send: ECM, with: { ecm: $expired_ecm }, expect: { returnCode: *ended, fields: *noKeys } }
