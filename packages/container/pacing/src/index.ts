export type { BandwidthEstimator, Delivery } from "./bandwidth-estimator.ts";
export { Pacer } from "./pacer.ts";
