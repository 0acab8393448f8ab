import * as z from 'zod/mini';

/** Turns a shape into generated code. Where that is forbidden, zod hands the shape back as it is. */
export const compile = (shape: z.ZodMiniType): z.ZodMiniType => z.compile(shape);
