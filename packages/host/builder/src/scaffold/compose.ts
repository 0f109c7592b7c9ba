import { LOCAL_REGISTRY } from "../build/compose-file.ts";

const DEFAULT_ID = 1000;

/** Both names are made of small letters, digits and hyphens. */
export function composeFileOf(service: string, image: string): string {
  // The application is not to run as root.
  const [user, group] = process.getuid?.() ? [process.getuid(), process.getgid?.()] : [];
  const timeZone = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "Etc/UTC";
  return `# Start it with "docker compose up -d", and open http://THIS-MACHINE:5800.
# The password is in the container's log: "docker compose logs". The manual's page is docs/deploying.md.
services:
  "${service}":
    # For another machine, "baseimage-gui build ./FOLDER --save image.tar" writes a file to load there.
    image: ${LOCAL_REGISTRY}/${image}:latest
    pull_policy: never
    # Used only if the image is missing. Where this folder is not, as in a NAS's web form, it can go.
    build: .
    restart: unless-stopped
    ports:
      # Open to your network, and not encrypted. WEB_PORT=127.0.0.1:5800 keeps it to this machine.
      - "\${WEB_PORT:-5800}:5800"
    environment:
      # The owner of your files. The command "id" prints these numbers.
      USER_ID: "${user ?? DEFAULT_ID}"
      GROUP_ID: "${group || DEFAULT_ID}"
      TZ: "${timeZone}"
      # The engine makes a missing folder root's. This gives it to that user, if it is empty.
      TAKE_EMPTY_STORAGE: "1"
      # To upload, download and open files in the page.
      # WEB_FILE_MANAGER: "1"
      # For HTTPS. Before the internet may reach it, also read docs/security.md.
      # SECURE_CONNECTION: "1"
    volumes:
      # The application's settings, and the password.
      - config:/config
      # Your documents. On a NAS, name a shared folder, such as /volume1/documents.
      - ./storage:/storage
    # Browsers crash with less. Only what is used takes memory.
    shm_size: 1gb
    logging:
      driver: json-file
      options:
        max-size: 10m
        max-file: "3"

volumes:
  config:
`;
}
