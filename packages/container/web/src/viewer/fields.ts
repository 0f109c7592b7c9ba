import { type GenericSchema, integer, maxValue, minValue, number, pipe } from "valibot";

export const wholeNumber = (least: number, most: number): GenericSchema<unknown, number> =>
  pipe(number(), integer(), minValue(least), maxValue(most));
