// For the `protects` of settings.

export const whenOn = (value: boolean): boolean => value;
export const whenOff = (value: boolean): boolean => !value;
export const whenGiven = (value: string | unknown[] | null): boolean => value !== null && value.length > 0;
export const whenClosed = (port: number | null): boolean => port === null;
