import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Paths of a throw-away authority, and of a certificate for loopback that it signed, good for servers and clients. */
export function createCertificates(directory: string) {
  const [authority, authorityKey, cert, key] = ['authority.pem', 'authority.key', 'cert.pem', 'cert.key'].map((name) =>
    join(directory, name),
  );
  const issue = (name: string, out: string, keyOut: string, ...extraArgs: string[]) => {
    const request = ['req', '-x509', '-nodes', '-days', '2', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256'];
    execFileSync('openssl', [...request, '-subj', `/CN=${name}`, '-out', out, '-keyout', keyOut, ...extraArgs], {
      stdio: 'pipe',
    });
  };
  issue('Test authority', authority, authorityKey);
  const extensions = ['subjectAltName=IP:127.0.0.1,DNS:localhost', 'basicConstraints=CA:FALSE'].flatMap((extension) => [
    '-addext',
    extension,
  ]);
  issue('localhost', cert, key, '-CA', authority, '-CAkey', authorityKey, ...extensions);
  return { authority, cert, key };
}
