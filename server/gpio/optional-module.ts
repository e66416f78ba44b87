import { createRequire } from 'node:module';

/** These modules are native, and are left out where they cannot be installed. */
export function requireOptional<Module>(name: string): Module {
  try {
    return createRequire(import.meta.url)(name) as Module;
  } catch {
    throw new Error(`the ${name} module is not installed`);
  }
}
