import type { Workspace } from "./process.ts";

/** The paths of a private authority's certificate, and of those that it has signed. */
export interface Certificates {
  readonly ca: string;
  readonly cert: string;
  readonly key: string;
  /** A client's certificate, whose common name is the administrator's user name. */
  readonly clientCert: string;
  readonly clientKey: string;
}

/** Makes certificates with `openssl`. `names` is the server's subjectAltName. */
export async function makeCertificates(
  workspace: Workspace,
  user: string,
  names = "DNS:localhost,IP:127.0.0.1",
): Promise<Certificates> {
  const openssl = (args: string) => workspace.run(["openssl", ...args.split(" ")]);
  // An own configuration, since the system's adds extensions of its choosing.
  await workspace.write(
    "openssl.cnf",
    `[req]\ndistinguished_name=dn\n[dn]\n` +
      `[ca]\nbasicConstraints=critical,CA:TRUE\nkeyUsage=keyCertSign\n` +
      `[server]\nbasicConstraints=CA:FALSE\nextendedKeyUsage=serverAuth\nsubjectAltName=${names}\n` +
      `[client]\nbasicConstraints=CA:FALSE\nextendedKeyUsage=clientAuth\n`,
  );
  const request = "req -config openssl.cnf -newkey rsa:2048 -nodes";
  await openssl(`${request} -x509 -extensions ca -days 2 -subj /CN=ca -keyout ca.key -out ca.crt`);
  for (const [serial, [name, subject]] of [["server", "server"], ["client", user]].entries()) {
    await openssl(`${request} -subj /CN=${subject} -keyout ${name}.key -out ${name}.csr`);
    await openssl(
      `x509 -req -in ${name}.csr -CA ca.crt -CAkey ca.key -set_serial ${serial + 2} -days 2 ` +
        `-extfile openssl.cnf -extensions ${name} -out ${name}.crt`,
    );
    await Deno.chmod(`${workspace.path}/${name}.key`, 0o600);
  }
  const at = (name: string) => `${workspace.path}/${name}`;
  return {
    ca: at("ca.crt"),
    cert: at("server.crt"),
    key: at("server.key"),
    clientCert: at("client.crt"),
    clientKey: at("client.key"),
  };
}
