export type { BandwidthEstimator, Delivery } from "./bandwidth-estimator.ts";
export { QUALITY_REDUCTION, reducedQuality } from "./encodings.ts";
export { LEAST_MOVING_AREA } from "./motion.ts";
export { Pacer } from "./pacer.ts";
export { including } from "./requests.ts";
