import type { V1Pod, V1StatefulSet } from "@kubernetes/client-node";
import {
  APP_LABEL,
  engineRefuses,
  GATEWAY_LABEL,
  missingImage,
  type Plan,
  type State,
  USER_ID,
  USER_LABEL,
  WEB_PORT,
} from "./backend.ts";

/** Tells the pod of this start from that of the last. */
export const START_ANNOTATION = "baseimage-gui.start";
const DESKTOP_LABEL = "baseimage-gui.desktop";

export function statefulSetFor({ id, user, app, image, environment, options }: Plan): V1StatefulSet {
  const labels = { [GATEWAY_LABEL]: options.name, [APP_LABEL]: app, [DESKTOP_LABEL]: id };
  // A label cannot hold every name.
  const annotations = { [USER_LABEL]: user };
  const memory = `${options.memory}`;
  return {
    metadata: { name: id, labels, annotations },
    spec: {
      replicas: 1,
      serviceName: "desktops",
      // Otherwise a pod that never became ready would not be replaced.
      podManagementPolicy: "Parallel",
      revisionHistoryLimit: 1,
      selector: { matchLabels: { [DESKTOP_LABEL]: id } },
      template: {
        metadata: { labels, annotations: { ...annotations, [START_ANNOTATION]: new Date().toISOString() } },
        spec: {
          automountServiceAccountToken: false,
          enableServiceLinks: false,
          imagePullSecrets: options["pull-secrets"].map((name) => ({ name })),
          securityContext: {
            runAsNonRoot: true,
            runAsUser: USER_ID,
            runAsGroup: USER_ID,
            fsGroup: USER_ID,
            fsGroupChangePolicy: "OnRootMismatch",
            seccompProfile: { type: "RuntimeDefault" },
          },
          containers: [
            {
              name: "desktop",
              image,
              imagePullPolicy: options["pull-policy"],
              // Kubernetes would take $(NAME) for another variable.
              env: Object.entries(environment).map(([name, value]) => ({ name, value: value.split("$").join("$$") })),
              ports: [{ name: "web", containerPort: WEB_PORT }],
              securityContext: {
                allowPrivilegeEscalation: false,
                readOnlyRootFilesystem: true,
                capabilities: { drop: ["ALL"] },
              },
              resources: {
                requests: { cpu: "20m", memory: `${Math.ceil(options.memory / 4)}` },
                limits: { cpu: `${options.cpus}m`, memory },
              },
              terminationMessagePolicy: "FallbackToLogsOnError",
              volumeMounts: [
                { name: "config", mountPath: "/config" },
                { name: "tmp", mountPath: "/tmp" },
                { name: "shm", mountPath: "/dev/shm" },
              ],
            },
          ],
          volumes: [
            { name: "tmp", emptyDir: { sizeLimit: memory } },
            { name: "shm", emptyDir: { medium: "Memory", sizeLimit: memory } },
          ],
        },
      },
      volumeClaimTemplates: [
        {
          metadata: { name: "config", labels, annotations },
          spec: {
            accessModes: ["ReadWriteOnce"],
            storageClassName: options["storage-class"] ?? undefined,
            resources: { requests: { storage: `${options.storage}` } },
          },
        },
      ],
    },
  };
}

export function stateOfPod({ metadata, spec, status }: V1Pod): State {
  const [container] = status?.containerStatuses ?? [];
  const { running, waiting, terminated } = container?.state ?? {};
  if (running && status?.podIP) {
    return {
      name: "running",
      address: { host: status.podIP, port: WEB_PORT },
      run: `${metadata?.uid} ${container?.restartCount}`,
    };
  }
  const ended = terminated ?? container?.lastState?.terminated;
  if (ended) {
    return {
      name: "ended",
      status: ended.exitCode,
      isOutOfMemory: ended.reason === "OOMKilled",
      at: Number(ended.finishedAt ?? 0),
    };
  }
  if (/Image/.test(waiting?.reason ?? ""))
    return { name: "stuck", error: missingImage(spec?.containers[0]?.image ?? "") };
  if (/Error$/.test(waiting?.reason ?? "") || status?.phase === "Failed") {
    return { name: "stuck", error: engineRefuses(waiting?.message ?? status?.message ?? "its pod has failed") };
  }
  // A volume may still be made, or a node be added.
  const unscheduled = status?.conditions?.find(({ type, status }) => type === "PodScheduled" && status === "False");
  if (unscheduled)
    return {
      name: "starting",
      stage: (t) => t("The cluster has no room for it yet: {reason}", { reason: `${unscheduled.message}` }),
    };
  return { name: "starting", stage: (t) => t("The image is being fetched, and the volume attached.") };
}
