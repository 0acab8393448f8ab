import type * as z from 'zod/mini';

/** True only for a value that has the shape. False leaves the question to zod. */
export type QuickTest = (value: unknown) => boolean;

/** Workers and many pages may not generate code, so they are spared the download of a compiler. */
export const compile =
  (_shape: z.core.$ZodType): QuickTest =>
  () =>
    false;
