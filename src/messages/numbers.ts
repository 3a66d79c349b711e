/** "1,200". Without Intl, whose data takes tens of milliseconds to load. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
