/** What the descriptors of access and copy control say, for the report of `dird inspect`. */
import { isNoPid } from '../../../analysis/inspect/inspection.js';
import { AES_CAMELLIA_CIPHERS } from '../../../descrambler/aes-camellia-key.js';
import { message, type Message } from '../../../messages/message.js';
import type { ControlDescriptor } from '../../../tables/descriptor-table.js';
import { hexNumber } from '../../../util/bytes.js';
import { inLocale } from '../../locale/locale.js';
import { pidName as hex } from '../../summary.js';

const COPY_RULES = ['copyFreely', 'copyAsOperatorSays', 'copyOneGeneration', 'copyNever'] as const;

export function listOrNone(items: readonly (string | number)[]): string | Message {
  return items.join(', ') || message('none');
}

function describe(control: ControlDescriptor): Message | Message[] {
  switch (control.type) {
    case 'ca':
    case 'accessControl':
    case 'conditionalPlayback':
      return message(
        control.type === 'conditionalPlayback' ? 'playbackSystemDescribed' : 'caSystemDescribed',
        {
          caSystemId: hex(control.caSystemId),
          pid: isNoPid(control.pid) ? message('withoutEcm') : message('onePid', { pid: hex(control.pid) }),
        },
      );
    case 'caEmmTs':
      return message('emmStreamDescribed', {
        caSystemId: hex(control.caSystemId),
        transportStreamId: hex(control.transportStreamId),
        networkId: hex(control.originalNetworkId),
        minutes: control.powerSupplyMinutes,
      });
    case 'caContractInfo':
      return message('contractUnitDescribed', {
        unitId: control.caUnitId,
        caSystemId: hex(control.caSystemId),
        feeName: control.feeName,
      });
    case 'caService':
      return message('caServiceDescribed', {
        broadcaster: control.broadcaster,
        gracePeriod: control.messageControl,
        serviceIds: listOrNone(control.serviceIds),
      });
    case 'copyControl':
      return message('copyControlDescribed', { rule: message(COPY_RULES[control.recordingControl]) });
    case 'contentAvailability':
      return message(control.encryptionMode ? 'outputNeedNotBeProtected' : 'outputMustBeProtected', {
        retentionState: control.retentionState,
      });
    case 'parentalRating':
      return control.ratings.map(({ country, rating, minimumAge }) =>
        minimumAge === null
          ? message('ratedByCode', { country, rating })
          : message('ratedFromAge', { country, minimumAge }),
      );
    case 'emergency':
      return control.warnings.map(({ serviceId, started, signalLevel, areaCodes }) =>
        message('emergencyDescribed', {
          state: message(started ? 'emergencyOnAir' : 'emergencyEnded'),
          serviceId,
          class: signalLevel + 1,
          areas: listOrNone(areaCodes.map((code) => hexNumber(code, 3))),
        }),
      );
    case 'linkage':
      return message('linkageDescribed', { linkageType: control.linkageType, serviceId: control.serviceId });
    case 'scrambling':
      return message('cipherDescribed', {
        cipher: AES_CAMELLIA_CIPHERS.at(control.mode) ?? message('cipherByNumber', { number: control.mode }),
        layer: control.layer ? message('atLayer', { layer: control.layer.toUpperCase() }) : '',
      });
  }
}

/** Descriptors that say the same give one line. */
export function controlLines(control: readonly ControlDescriptor[]): string[] {
  return [...new Set(control.flatMap(describe).map(inLocale))];
}
