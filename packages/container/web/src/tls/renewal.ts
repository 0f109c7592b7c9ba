import type { X509Certificate } from "node:crypto";

/** The text of an extension in every certificate that the container makes itself. */
export const GENERATED_MARK = "container-generated";

export const DAY_MS = 86_400_000;
/** Apple's systems refuse a certificate that is valid for longer, even one that the user has chosen to trust. */
const APPLE_LIMIT_DAYS = 825;
/** The last second counts as part of the validity, so the limit itself would be too long. */
export const VALID_DAYS = APPLE_LIMIT_DAYS - 1;
const RENEWAL_DAYS = 30;

/** A user's authority may copy the mark, when it signs a request that was made from our certificate. */
export const isGenerated = (certificate: X509Certificate): boolean =>
  certificate.raw.includes(GENERATED_MARK) &&
  certificate.publicKey.asymmetricKeyType === "rsa" &&
  certificate.verify(certificate.publicKey);

/** When to replace it. A VNC certificate that is too long for Apple stays: no browser sees it, and clients pin it. */
export function renewalTime(certificate: X509Certificate, purpose: "web" | "VNC"): number {
  if (!isGenerated(certificate)) return Infinity;
  const [start, end] = [Date.parse(certificate.validFrom), Date.parse(certificate.validTo)];
  return purpose === "web" && end - start >= APPLE_LIMIT_DAYS * DAY_MS ? 0 : end - RENEWAL_DAYS * DAY_MS;
}
