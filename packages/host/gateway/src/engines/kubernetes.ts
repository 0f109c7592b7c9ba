// A desktop is a StatefulSet of one replica or none, with its claim. A logout is a Lease.
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { Agent } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { errorMessage } from "@baseimage-gui/errors";
import { writeFileAtomically } from "@baseimage-gui/files";
import type { V1ObjectMeta, V1Pod, V1Secret, V1StatefulSet } from "@kubernetes/client-node";
import { type Place, wrongSetting } from "../options.ts";
import {
  ANSWER_MS,
  APP_LABEL,
  type Backend,
  type Ending,
  endingsIn,
  engineRefuses,
  GATEWAY_LABEL,
  type Home,
  type Listed,
  nameOfEnding,
  type Owned,
  type Plan,
  type State,
  USER_LABEL,
} from "./backend.ts";
import { parseKey } from "./folder-home.ts";
import type * as Client from "./kubernetes-client.ts";
import { START_ANNOTATION, statefulSetFor, stateOfPod } from "./kubernetes-objects.ts";

const [FORBIDDEN, MISSING, CONFLICT, INVALID] = [403, 404, 409, 422];
const ATTEMPTS = 8;

const statusOf = (error: unknown): unknown => (error as { code?: unknown }).code;
const unless =
  (status: number) =>
  (error: unknown): undefined => {
    if (statusOf(error) !== status) throw error;
  };

/** Kubernetes refuses a change to an object that has changed since it was read. */
async function untilNoConflict<Result>(change: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await change();
    } catch (error) {
      if (statusOf(error) !== CONFLICT || attempt === ATTEMPTS) throw error;
    }
  }
}

const ownerOf = ({ labels = {}, annotations = {} }: V1ObjectMeta = {}): Owned => ({
  id: labels["baseimage-gui.desktop"] ?? "",
  user: annotations[USER_LABEL] ?? "",
  app: labels[APP_LABEL] ?? "",
});

function stateOf(set: V1StatefulSet | undefined, pod: V1Pod | undefined): State | undefined {
  if (!set?.spec?.replicas) return { name: "stopped" };
  if (!pod) return undefined;
  const [wanted, own] = [set.spec.template, pod].map(({ metadata }) => metadata?.annotations?.[START_ANNOTATION]);
  if (wanted !== own || pod.metadata?.deletionTimestamp)
    return { name: "starting", stage: (t) => t("Its last run is ending.") };
  return stateOfPod(pod);
}

class KubernetesBackend implements Backend {
  readonly #core: Client.CoreV1Api;
  readonly #apps: Client.AppsV1Api;
  readonly #leases: Client.CoordinationV1Api;
  readonly #name: string;
  readonly #ours: { namespace: string; labelSelector: string };

  constructor(client: typeof Client, name: string, namespace: string) {
    const config = new client.KubeConfig();
    config.loadFromDefault();
    // The client has no time limit, and would shake hands anew for every request.
    const authenticate = config.applySecurityAuthentication.bind(config);
    let kept: Agent | undefined;
    config.applySecurityAuthentication = async (context) => {
      await authenticate(context);
      context.setSignal(AbortSignal.timeout(ANSWER_MS));
      const agent = context.getAgent();
      if (!(agent instanceof Agent) || agent.constructor !== Agent) return;
      kept ??= new Agent({ ...agent.options, keepAlive: true, maxSockets: 32 });
      context.setAgent(kept);
    };
    this.#core = config.makeApiClient(client.CoreV1Api);
    this.#apps = config.makeApiClient(client.AppsV1Api);
    this.#leases = config.makeApiClient(client.CoordinationV1Api);
    this.#name = name;
    this.#ours = { namespace, labelSelector: `${GATEWAY_LABEL}=${name}` };
  }

  #at(name: string): { name: string; namespace: string } {
    return { name, namespace: this.#ours.namespace };
  }

  /** The secret is read through the API, since a mounted one is up to a minute late. */
  async openHome(): Promise<Home> {
    const place = this.#at(`${this.#name}-gateway`);
    const bytesOf = ({ data }: V1Secret, key: string): Buffer => Buffer.from(data?.[key] ?? "", "base64");
    const change = (key: string, make: (old: Buffer) => Buffer): Promise<V1Secret> =>
      untilNoConflict(async () => {
        const secret = await this.#core.readNamespacedSecret(place);
        const bytes = make(bytesOf(secret, key));
        if (bytes.equals(bytesOf(secret, key))) return secret;
        const body = { ...secret, data: { ...secret.data, [key]: bytes.toString("base64") } };
        return this.#core.replaceNamespacedSecret({ ...place, body });
      });
    const secret = await change("key", (old) =>
      old.length > 0 ? old : Buffer.from(randomBytes(32).toString("hex")),
    ).catch((error) => {
      if (statusOf(error) !== MISSING && statusOf(error) !== FORBIDDEN) {
        throw wrongSetting(
          `Kubernetes does not answer: ${errorMessage(error).slice(0, 300)}.`,
          "Check the way to its API server.",
        );
      }
      throw wrongSetting(
        `The secret ${place.name} in the namespace ${place.namespace} is missing, or may not be changed.`,
        "Check --name and --kubernetes. The Helm chart makes it.",
      );
    });
    const folder = mkdtempSync(join(tmpdir(), "gateway-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    const usersFile = join(folder, "htpasswd");
    let copied: Buffer | undefined;
    const copy = (from: V1Secret): void => {
      const users = bytesOf(from, "htpasswd");
      if (!copied?.equals(users)) writeFileAtomically(usersFile, users, { mode: 0o600 });
      copied = users;
    };
    copy(secret);
    return {
      key: parseKey(bytesOf(secret, "key").toString(), `The key in the secret ${place.name}`),
      usersFile,
      refreshUsers: () => this.#core.readNamespacedSecret(place).then(copy),
      changeUsers: (make) => change("htpasswd", make).then(copy),
    };
  }

  #read(id: string): Promise<[V1StatefulSet | undefined, V1Pod | undefined]> {
    return Promise.all([
      this.#apps.readNamespacedStatefulSet(this.#at(id)).catch(unless(MISSING)),
      this.#core.readNamespacedPod(this.#at(`${id}-0`)).catch(unless(MISSING)),
    ]);
  }

  start(plan: Plan): Promise<boolean> {
    return untilNoConflict(async () => {
      const [set, pod] = await this.#read(plan.id);
      if (["starting", "running"].includes(stateOf(set, pod)?.name ?? "starting")) return false;
      const body = statefulSetFor(plan);
      if (!set?.spec || !body.spec)
        await this.#apps.createNamespacedStatefulSet({ namespace: this.#ours.namespace, body });
      else {
        const spec = { ...set.spec, replicas: 1, template: body.spec.template };
        await this.#apps.replaceNamespacedStatefulSet({ ...this.#at(plan.id), body: { ...set, spec } });
      }
      return true;
    }).catch((error) => {
      throw [FORBIDDEN, INVALID].includes(statusOf(error) as number)
        ? engineRefuses(JSON.parse(error.body).message)
        : error;
    });
  }

  async stateOf(id: string): Promise<State> {
    const [set, pod] = await this.#read(id);
    return stateOf(set, pod) ?? this.#whyNoPod(set as V1StatefulSet);
  }

  /** A quota's refusal shows nowhere but in an event. */
  async #whyNoPod({ metadata, spec }: V1StatefulSet): Promise<State> {
    const fieldSelector = `involvedObject.uid=${metadata?.uid},reason=FailedCreate`;
    const { items } = await this.#core.listNamespacedEvent({ namespace: this.#ours.namespace, fieldSelector });
    // An event's time has whole seconds.
    const since = Date.parse(spec?.template.metadata?.annotations?.[START_ANNOTATION] ?? "") - 1000;
    const refusal = items.find(
      ({ lastTimestamp, message }) => Number(lastTimestamp) > since && /forbidden/.test(message ?? ""),
    );
    if (refusal) return { name: "stuck", error: engineRefuses(refusal.message?.replace(/.*forbidden: /, "") ?? "") };
    return { name: "starting", stage: (t) => t("Its pod is being made.") };
  }

  async logOf(id: string): Promise<string> {
    const [container] = (await this.#read(id))[1]?.status?.containerStatuses ?? [];
    return (container?.state?.terminated ?? container?.lastState?.terminated)?.message ?? "";
  }

  async listActive(): Promise<Listed[]> {
    const { items } = await this.#core.listNamespacedPod(this.#ours);
    return items.flatMap((pod) =>
      pod.metadata?.deletionTimestamp ? [] : { ...ownerOf(pod.metadata), state: stateOfPod(pod).name },
    );
  }

  async listVolumes(): Promise<Owned[]> {
    const { items } = await this.#core.listNamespacedPersistentVolumeClaim(this.#ours);
    return items.flatMap(({ metadata }) => (metadata?.deletionTimestamp ? [] : ownerOf(metadata)));
  }

  stop(id: string): Promise<void> {
    return untilNoConflict(async () => {
      const set = await this.#apps.readNamespacedStatefulSet(this.#at(id)).catch(unless(MISSING));
      if (set?.spec?.replicas)
        await this.#apps.replaceNamespacedStatefulSet({
          ...this.#at(id),
          body: { ...set, spec: { ...set.spec, replicas: 0 } },
        });
    });
  }

  async remove(id: string): Promise<void> {
    await this.#apps.deleteNamespacedStatefulSet(this.#at(id)).catch(unless(MISSING));
    await this.#core.deleteNamespacedPersistentVolumeClaim(this.#at(`config-${id}-0`)).catch(unless(MISSING));
  }

  async listEndings(): Promise<Ending[]> {
    return endingsIn(
      (await this.#leases.listNamespacedLease(this.#ours)).items.map(({ metadata }) => metadata?.name ?? ""),
    );
  }

  async addEnding(ending: Ending): Promise<void> {
    const body = { metadata: { name: nameOfEnding(ending), labels: { [GATEWAY_LABEL]: this.#name } } };
    await this.#leases.createNamespacedLease({ namespace: this.#ours.namespace, body }).catch(unless(CONFLICT));
  }

  async removeEnding(ending: Ending): Promise<void> {
    await this.#leases.deleteNamespacedLease(this.#at(nameOfEnding(ending))).catch(unless(MISSING));
  }
}

/** With the pod's service account, or else with the current context of kubectl. */
export async function connectKubernetes({ name }: Place, namespace: string): Promise<Backend> {
  // Its libraries use old parts of Node, which is nothing that an operator can mend.
  process.noDeprecation = true;
  const client: typeof Client = await import(new URL("kubernetes-client.mjs", import.meta.url).href);
  return new KubernetesBackend(client, name, namespace);
}
