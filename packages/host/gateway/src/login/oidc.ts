import { createHash } from "node:crypto";
import { errorMessage, quote } from "@baseimage-gui/errors";
import { inEnglish, keepLanguage, loadLanguageFor, type Translate } from "@baseimage-gui/http/languages";
import { refuse } from "@baseimage-gui/http/refusal";
import type { FastifyReply } from "fastify";
import * as oidc from "openid-client";
import type { Keys } from "../keys.ts";
import { isUserName } from "../names.ts";
import { type Options, wrongSetting } from "../options.ts";
import { counters, log } from "../report.ts";
import { cookieOf, setCookie } from "./cookies.ts";
import type { Method } from "./method.ts";

const CALLBACK = "/oidc/callback";
const ATTEMPT_MS = 600_000;
const ANSWER_SECONDS = 10;

interface Attempt {
  verifier: string;
  state: string;
  nonce: string;
  next: string;
}

type Rule = Pick<Options, "allow-users" | "allow-groups">;

export function isAllowed(rule: Rule, user: string, groups: unknown): boolean {
  const matches = (pattern: string): boolean =>
    pattern === "*" ||
    pattern === user ||
    (pattern.startsWith("*@") && user.toLowerCase().endsWith(pattern.slice(1).toLowerCase()));
  return (
    rule["allow-users"].some(matches) || [groups].flat().some((group) => rule["allow-groups"].includes(group as string))
  );
}

function reasonOf(error: unknown): string {
  const { error: code, cause } = error as { error?: string; cause?: { code?: string } };
  return quote(code ?? cause?.code ?? errorMessage(error));
}

export async function oidcLogin(issuer: URL, options: Options, keys: Keys, portal: () => URL): Promise<Method> {
  const secret = process.env.GATEWAY_OIDC_CLIENT_SECRET?.trim() || undefined;
  const settings = {
    timeout: ANSWER_SECONDS,
    execute: issuer.protocol === "http:" ? [oidc.allowInsecureRequests] : [],
  };
  // Every provider has to accept this way of giving the secret.
  const proof = secret ? oidc.ClientSecretBasic(secret) : oidc.None();
  const provider = await oidc
    .discovery(issuer, options["oidc-client-id"] ?? "", undefined, proof, settings)
    .catch((error) => {
      throw wrongSetting(
        `The provider at ${issuer} does not describe itself: ${reasonOf(error)}.`,
        "Check --oidc-issuer, and that the provider runs.",
      );
    });
  const [userClaim, groupsClaim] = [options["oidc-user-claim"], options["oidc-groups-claim"]];
  const terms = [issuer, userClaim, groupsClaim, options["allow-users"], options["allow-groups"]];
  const credential = createHash("sha256").update(JSON.stringify(terms)).digest("base64url");

  async function claimsFor(url: URL, { verifier, state, nonce }: Attempt): Promise<Record<string, unknown>> {
    const tokens = await oidc.authorizationCodeGrant(provider, url, {
      pkceCodeVerifier: verifier,
      expectedState: state,
      expectedNonce: nonce,
    });
    const claims = tokens.claims() as oidc.IDToken;
    const isComplete = userClaim in claims && (groupsClaim in claims || options["allow-groups"].length === 0);
    if (isComplete || !provider.serverMetadata().userinfo_endpoint) return claims;
    return { ...claims, ...(await oidc.fetchUserInfo(provider, tokens.access_token, claims.sub)) };
  }

  return {
    credentialOf: () => credential,
    async meet({ raw }, reply, next) {
      const attempt = {
        verifier: oidc.randomPKCECodeVerifier(),
        state: oidc.randomState(),
        nonce: oidc.randomNonce(),
        next,
      };
      const ends = Date.now() + ATTEMPT_MS;
      const url = oidc.buildAuthorizationUrl(provider, {
        redirect_uri: new URL(CALLBACK, portal()).href,
        scope: options["oidc-scope"],
        code_challenge: await oidc.calculatePKCECodeChallenge(attempt.verifier),
        code_challenge_method: "S256",
        state: attempt.state,
        nonce: attempt.nonce,
      });
      return reply
        .header("set-cookie", setCookie(raw, "attempt", await keys.seal("attempt", attempt, ends), ends))
        .redirect(url.href);
    },
    addRoutes(app, admit) {
      app.get(CALLBACK, async ({ raw, url, visitor }, reply) => {
        const attempt = await keys.open<Attempt>("attempt", cookieOf(raw, "attempt"));
        // The provider's address for coming back has no `lang`.
        raw.url = keepLanguage(url, attempt?.next);
        await loadLanguageFor(raw);
        const fail = (status: number, why: (t: Translate) => { what: string; fix: string }): FastifyReply => {
          counters.failedLogins++;
          log(`Failed login from ${visitor.address}. ${why(inEnglish).what}`);
          return refuse(reply, status, (t) => ({ ...why(t), consequence: t("You are not logged in.") }));
        };
        const address = portal().href;
        reply.header("set-cookie", setCookie(raw, "attempt", "", 0));
        if (!attempt) {
          return fail(400, (t) => ({
            what: t("This login was not begun here, or took over ten minutes."),
            fix: t("Open {address} again, or tell the operator.", { address }),
          }));
        }
        const claims = await claimsFor(new URL(url, portal()), attempt).catch(reasonOf);
        if (typeof claims === "string") {
          return fail(403, (t) => ({
            what: t("The provider did not confirm the login: {reason}.", { reason: claims }),
            fix: t("Open {address} again, or tell the operator.", { address }),
          }));
        }
        const user = claims[userClaim];
        if (!isUserName(user)) {
          return fail(403, (t) => ({
            what: t("The provider gave no usable {claim}.", { claim: userClaim }),
            fix: t("Ask the operator to check --oidc-scope and --oidc-user-claim."),
          }));
        }
        // Many providers let their users type in any address.
        if (userClaim === "email" && `${claims.email_verified}` !== "true") {
          return fail(403, (t) => ({
            what: t("The provider has not verified the address {name}.", { name: quote(user) }),
            fix: t("Verify it there, or ask the operator to choose another --oidc-user-claim."),
          }));
        }
        if (!isAllowed(options, user, claims[groupsClaim])) {
          return fail(403, (t) => ({
            what: t("{name} is not among those who may enter.", { name: quote(user) }),
            fix: t("Ask the operator for access."),
          }));
        }
        return admit(reply, user, credential, attempt.next);
      });
    },
  };
}
