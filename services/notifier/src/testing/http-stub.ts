import { once } from 'node:events';
import { createServer } from 'node:http';

/** A local HTTP server that records requests. Set `answer` to change what it does with the next ones. */
export async function startHttpStub() {
  const stub = {
    url: '',
    requests: [],
    answer: (response) => void response.writeHead(200).end(),
    stop: () => (server.closeAllConnections(), new Promise((resolve) => server.close(resolve))),
  };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    stub.requests.push({ method: request.method, path: request.url, headers: request.headers, body });
    stub.answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stub.url = `http://127.0.0.1:${server.address().port}`;
  return stub;
}
