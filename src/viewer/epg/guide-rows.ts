/** The programme guide, for a grid of services and hours. */
import { genreNames } from '../../analysis/genres.js';
import { descriptorsIn } from '../../tables/descriptor-table.js';
import { detailsIn } from '../../tables/si/details.js';
import type { Guide } from './guide.js';
import type { GuideRow } from '../status.js';

export function guideRows(guide: Guide): GuideRow[] {
  const { information } = guide;
  const region = information.regionOf();
  return guide.services.map(({ serviceId }) => ({
    serviceId,
    name: guide.nameOf(serviceId),
    programmes: guide.schedule(serviceId).map((event) => {
      const descriptors = information.descriptorsOf(event);
      const names = descriptorsIn('content', descriptors).flatMap(({ genres }) =>
        genres.flatMap((genre) => genreNames(genre, region.name)),
      );
      return {
        ...guide.describe(event),
        details: detailsIn(descriptors, region),
        genres: [...new Map(names.map((name) => [name.en, { ...name }])).values()],
        isPaid: event.paid,
      };
    }),
  }));
}
