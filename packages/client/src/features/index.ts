export function startFeatures(_page: typeof import("../api.ts")): void {}
