import { ask, NOT_RUNNING, readStatus } from "@baseimage-gui/control";
import { ORDERS, type Reply, type ServiceStatus } from "@baseimage-gui/protocol/control";

const USAGE = `usage: svc status [--json]           list the services
       svc start|stop|restart NAME   do that, and wait until it is done
       svc health                    exit with 0 if the container is healthy`;

function table(services: ServiceStatus[]): string {
  const rows = [
    ["SERVICE", "STATE", "PID", "RESTARTS", "SINCE"],
    ...services.map(({ name, state, pid, restarts, since, exitStatus }) => [
      name,
      exitStatus === null ? state : `${state} (status ${exitStatus})`,
      String(pid ?? "-"),
      String(restarts),
      since?.replace(/\.\d+/, "") ?? "-",
    ]),
  ];
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(width(column)))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

async function obey([command, argument, ...surplus]: string[]): Promise<Reply | undefined> {
  if (surplus.length > 0) return undefined;
  if (command === "--help" || command === "-h") return { ok: true, message: USAGE };
  if (command === "health" && argument === undefined) return ask({ command });
  if (command === "status" && (argument === undefined || argument === "--json")) {
    const status = readStatus();
    if (!status) return { ok: false, message: NOT_RUNNING };
    return { ok: true, message: argument ? JSON.stringify(status) : table(status.services) };
  }
  const order = ORDERS.find((known) => known === command);
  return order && argument !== undefined ? ask({ command: order, name: argument }) : undefined;
}

void obey(process.argv.slice(2)).then((reply) => {
  if (reply?.ok) console.log(reply.message);
  else console.error(reply ? `ERROR: ${reply.message}` : USAGE);
  process.exitCode = reply?.ok ? 0 : 1;
});
