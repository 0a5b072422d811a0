import { Words } from '../words';
import type { Zone } from './zone';

/** An abbreviation for a zone. Offsets are in hours east of UTC. */
export interface Abbreviation {
  readonly name: string;
  /** What it means unless the run's zone says otherwise. */
  readonly usual?: number;
  /** What it means in the zones that have one of these in their English titles. */
  readonly meanings?: Readonly<Record<string, number>>;
}

/** Those that are also common words at the start of a message, such as GET, are left out. */
const PLAIN: readonly (readonly [number, string])[] = [
  [-10, 'HST'],
  [-9, 'AKST HDT'],
  [-8, 'AKDT'],
  [-7, 'PDT MST'],
  [-6, 'MDT'],
  [-5, 'EST'],
  [-4, 'EDT CLT'],
  [-3.5, 'NST'],
  [-3, 'ADT BRT CLST UYT'],
  [-2.5, 'NDT'],
  [-2, 'BRST'],
  [0, 'UTC GMT WET'],
  [1, 'CET MET MEZ WEST WAT'],
  [2, 'CEST MEST MESZ EET SAST CAT'],
  [3, 'EEST MSK IDT EAT TRT'],
  [3.5, 'IRST'],
  [4, 'MSD'],
  [5, 'PKT'],
  [5.75, 'NPT'],
  [7, 'WIB ICT'],
  [8, 'HKT SGT AWST WITA MYT PHT'],
  [9, 'JST KST WIT'],
  [9.5, 'ACST'],
  [10, 'AEST CHST'],
  [10.5, 'ACDT'],
  [11, 'AEDT'],
  [12, 'NZST'],
  [13, 'NZDT'],
];

const SEVERAL: readonly Abbreviation[] = [
  { name: 'CST', meanings: { 'Central Standard': -6, China: 8, Taipei: 8, Taiwan: 8, Cuba: -5 } },
  { name: 'IST', meanings: { 'India Standard': 5.5, Israel: 2, Irish: 1 } },
  { name: 'BST', meanings: { British: 1, Bangladesh: 6 } },
  { name: 'AST', meanings: { Atlantic: -4, Arabian: 3 } },
  { name: 'GST', meanings: { Gulf: 4, 'South Georgia': -2 } },
  { name: 'SST', meanings: { Samoa: -11, Singapore: 8 } },
  // The usual meaning of these two is also the later one.
  { name: 'PST', usual: -8, meanings: { Philippine: 8 } },
  { name: 'CDT', usual: -5, meanings: { Cuba: -4 } },
];

export function abbreviations(): Words<Abbreviation> {
  const plain = PLAIN.flatMap(([usual, names]) => names.split(' ').map((name) => ({ name, usual })));
  return new Words<Abbreviation>([...plain, ...SEVERAL].map((each) => [each.name, each]));
}

/** Every offset that it stands for somewhere, in hours. */
export function meaningsOf({ usual, meanings = {} }: Abbreviation): number[] {
  return usual === undefined ? Object.values(meanings) : [usual, ...Object.values(meanings)];
}

/** Seconds east of UTC, or NaN if there are several meanings and `zone` uses none of them in that year. */
export function offsetOf({ usual = Number.NaN, meanings }: Abbreviation, zone: Zone, year: number): number {
  if (!meanings) return usual * 3600;
  const titles = zone.isFixed ? '' : zone.titlesIn(year);
  const used = Object.entries(meanings).find(([title, hours]) =>
    zone.isFixed
      ? hours * 3600 === zone.offsetAt(0)
      : titles.includes(` ${title}`) && !/Australian/.test(titles),
  );
  return (used?.[1] ?? usual) * 3600;
}
