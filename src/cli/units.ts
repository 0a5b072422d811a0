const UNITS = ['KiB', 'MiB', 'GiB', 'TiB'];

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), UNITS.length);
  return power > 0
    ? `${(bytes / 1024 ** power).toFixed(1)} ${UNITS[power - 1]}`
    : counted(Math.round(bytes), 'byte');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
