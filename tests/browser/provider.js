// A real OpenID Connect provider on loopback. It signs in whoever the test names, and can be made to lie.

import { generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

export const CLIENT = { id: "termvault", secret: "test-client-secret" };
export const newKey = () => generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;

function forged(token, { claims, key }) {
  const [header, payload] = token.split(".");
  const changed = { ...JSON.parse(Buffer.from(payload, "base64url")), ...claims };
  const signed = `${header}.${Buffer.from(JSON.stringify(changed)).toString("base64url")}`;
  return `${signed}.${sign("sha256", Buffer.from(signed), key).toString("base64url")}`;
}

export class TestProvider {
  /** The claims of who signs in next. */
  person = {};
  /** If set, the ID token gets its `claims`, and is signed with its `key` if it has one. */
  forgery = undefined;
  #server = createServer((request, response) => this.#answer(request, response));
  #provider;

  async listen() {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.issuer = `http://127.0.0.1:${this.#server.address().port}`;
    return this;
  }

  /** Each call replaces the signing key. */
  serve(redirectUri) {
    const key = newKey();
    this.#provider = new Provider(this.issuer, {
      clients: [{ client_id: CLIENT.id, client_secret: CLIENT.secret, redirect_uris: [redirectUri] }],
      jwks: { keys: [{ ...key.export({ format: "jwk" }), kid: randomUUID() }] },
      cookies: { keys: ["test-cookie-key"] },
      claims: { email: ["email", "email_verified"], profile: ["name", "preferred_username", "groups"] },
      conformIdTokenClaims: false,
      pkce: { required: () => true },
      features: { devInteractions: { enabled: false } },
      ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
      findAccount: (_, accountId) => ({ accountId, claims: () => this.person }),
    });
    this.#provider.use(async (context, next) => {
      await next();
      const token = context.body?.id_token;
      if (token && this.forgery) context.body.id_token = forged(token, { key, ...this.forgery });
    });
  }

  async #answer(request, response) {
    if (!request.url.startsWith("/interaction/")) return this.#provider.callback()(request, response);
    const accountId = this.person.sub;
    const grant = new this.#provider.Grant({ accountId, clientId: CLIENT.id });
    grant.addOIDCScope("openid profile email");
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return this.#provider.interactionFinished(request, response, result);
  }

  stop() {
    this.#server.closeAllConnections();
    this.#server.close();
  }
}
