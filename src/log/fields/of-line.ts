/**
 * The fields of a line, from all the places that can give one. In order of precedence: its JSON object or its
 * pairs, the parts of its format, its columns, and the fields of the line that it wraps.
 */
import type { LogLine } from '../line';
import type { Field, Fields } from './fields';
import { objectOf, pairsIn } from './object';

/** Returns the `Fields` that holds the value. */
export function findField(line: LogLine, field: Field): Fields | undefined {
  const { fields } = line;
  if (hasOwnFields(line) && fields.find(field)) return fields;
  if (line.isBareJson()) return undefined;
  const parts = line.parts();
  if (!parts) return line.row()?.find(field.text) ? fields : undefined;
  if (parts.findField(field.text)) return fields;
  if (parts.findPart('pairs') && fields.findAmongPairs(field, fields.start, fields.end)) return fields;
  if (line.row()?.find(field.text)) return fields;
  const inside = line.inside();
  return inside && findField(inside, inside.fields.field(field.text));
}

export function allFields(line: LogLine): Record<string, unknown> {
  const { fields } = line;
  const own = hasOwnFields(line) ? objectOf(fields) : {};
  const parts = line.parts();
  const row = line.row();
  if (!parts && !row) return own;
  const all = new Map(Object.entries(own));
  const add = (name: string, value: unknown): void => {
    if (!all.has(name)) all.set(name, value);
  };
  for (const name of parts?.partNames() ?? []) if (parts?.findField(name)) add(name, fields.text());
  if (parts?.findPart('pairs')) for (const pair of pairsIn(fields, fields.start, fields.end)) add(...pair);
  for (const name of row?.columns?.names ?? []) if (row?.find(name)) add(name, fields.text());
  const inside = line.inside();
  if (inside) for (const entry of Object.entries(allFields(inside))) add(...entry);
  return Object.fromEntries(all);
}

/** The first part of a long CRI line may end in the middle of a value, so there only the joined line counts. */
export function hasOwnFields(line: LogLine): boolean {
  if (!line.context?.joinsParts) return true;
  const parts = line.parts();
  return !parts || parts.format.keys !== undefined || !(parts.isPartial() && line.inside() && line.isJoined);
}

/** Whether the line's format gives it fields. A header does not count, since any text is a row of CSV. */
export function hasFormatFields(line: LogLine): boolean {
  const parts = line.parts();
  return parts?.partNames().some((name) => parts.findField(name)) ?? false;
}

/** The name of the format of the innermost line that has one. */
export function formatOf(line: LogLine): string | undefined {
  const inside = line.inside();
  return (inside && formatOf(inside)) ?? line.row()?.columns?.format ?? line.parts()?.format.name;
}
