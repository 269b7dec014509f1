// Signs in with a password, an API token or single sign-on.

import { html } from "../lib/html.js";
import { useAction, useGet } from "../lib/load.js";
import { replace } from "../lib/location.js";
import { signIn, signInWithToken } from "../lib/session.js";
import { signOnFailure, startSignOn } from "../lib/single-sign-on.js";
import { useStore } from "../lib/store.js";
import { Button, Field, Form, Segments, useValues } from "../parts/fields.js";
import { useTitle } from "../parts/page.js";
import { Refusal } from "../parts/states.js";

/** @param {ScreenProps} props */
export default function SignIn({ query }) {
  useTitle("Sign in");
  const { values, bind } = useValues({ way: "password", username: "", password: "", token: "" });
  const next = query.get("next") ?? "/";
  const hasProvider = useGet("/toggles/").data?.SINGLE_SIGN_ON_TOGGLE;
  const failure = useStore(signOnFailure);
  const action = useAction(async () => {
    if (values.way === "password") await signIn(values.username.trim(), values.password);
    else await signInWithToken(values.token.trim());
    replace(next);
  });
  return html`
    <div class="wrap page-body">
      <div class="card card-body sign-in">
        <${Form} onSubmit=${action.run} failure=${action.error}>
          <div><h1>Sign in</h1><p class="lead">To edit, import, and read private dictionaries.</p></div>
          ${hasProvider && html`<${Button} onClick=${() => startSignOn(next)}>Use single sign-on<//>`}
          <${Segments} label="Sign in with" options=${[
            ["password", "Password"],
            ["token", "API token"],
          ]} ...${bind("way")} />
          <${Refusal} error=${action.error ?? failure} />
          ${
            values.way === "password"
              ? html`
                <${Field} key="username" label="Username" autocomplete="username" autocapitalize="none" ...${bind("username")} />
                <${Field} key="password" label="Password" type="password" autocomplete="current-password" ...${bind("password")} />
              `
              : html`<${Field} key="token" label="Token" type="password" ...${bind("token")}
                hint="A new server prints its administrator's token when it first starts." />`
          }
          <${Button} type="submit" kind="primary" busy=${action.busy}>Sign in<//>
          <p class="hint">No account yet? This server's administrator can make you one.</p>
        <//>
      </div>
    </div>
  `;
}
