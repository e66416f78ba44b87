import { z } from 'zod';
import { configSchema } from './schema.js';

/** The part of JSON Schema that the settings page and the manual are made from. */
export interface SettingSchema {
  type?: string;
  description?: string;
  /** The default. */
  fallback?: unknown;
  const?: string;
  enum?: string[];
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  required?: string[];
  properties?: Record<string, SettingSchema>;
  additionalProperties?: SettingSchema | false;
  items?: SettingSchema;
  oneOf?: SettingSchema[];
  /** Never shown again once saved. */
  secret?: boolean;
  /** It names a program to run, so only someone who can edit the file may set it. */
  fileOnly?: boolean;
  /** An ALSA device. Outside the file, it may be set only to a name that starts no program. */
  alsaName?: boolean;
}

export function describeSettings(schema: z.ZodType): SettingSchema {
  return z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    // Zod leaves `default` out wherever the input is tidied first.
    override({ zodSchema, jsonSchema }) {
      const { def } = zodSchema._zod;
      if (def.type === 'default' || def.type === 'prefault') jsonSchema.fallback = def.defaultValue;
    },
  }) as SettingSchema;
}

export const settingsSchema = describeSettings(configSchema);

/** A copy of a configuration document in which `change` has replaced every value whose schema `wanted` picks. */
export function mapSettings(
  value: unknown,
  wanted: (schema: SettingSchema, value: unknown) => unknown,
  change: (value: unknown, key: string) => unknown,
  schema: SettingSchema | undefined = settingsSchema,
  path = '',
): unknown {
  if (schema && wanted(schema, value)) return change(value, path);
  if (!schema || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value))
    return value.map((item, i) => mapSettings(item, wanted, change, schema.items ?? {}, `${path}[${i}]`));
  const type = String((value as { type?: unknown }).type)
    .trim()
    .toLowerCase();
  const { properties = {} } = schema.oneOf?.find((option) => option.properties?.type?.const === type) ?? schema;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [
      key,
      mapSettings(inner, wanted, change, properties[key] ?? {}, path ? `${path}.${key}` : key),
    ]),
  );
}
