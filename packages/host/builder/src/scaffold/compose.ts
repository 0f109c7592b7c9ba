/** `service` is made of small letters, digits and hyphens. */
export function composeFileOf(service: string): string {
  return `services:
  "${service}":
    build: .
    ports:
      # For this machine alone. Turn on SECURE_CONNECTION and WEB_AUTHENTICATION before you widen it.
      - "127.0.0.1:5800:5800"
    volumes:
      - config:/config

volumes:
  config:
`;
}
