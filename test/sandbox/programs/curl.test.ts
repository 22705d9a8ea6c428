import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { afterAll, beforeAll, expect, test } from "vitest";
import { expectSame, ours } from "../compare.js";

/** It runs on another thread, because this one waits for the real curl. It answers with what it was sent. */
const SERVER = `
const server = require("node:http").createServer(async (request, response) => {
  const { method, url, headers } = request;
  const body = await require("node:stream/consumers").text(request);
  const status = Number(/\\/(\\d{3})$/.exec(url)?.[1] ?? 200);
  if (url === "/never") return;
  response.writeHead(status, { "content-type": "text/plain", location: "/moved" });
  const sent = ["content-type", "accept", "authorization", "cookie", "referer", "x-key"].map((name) => headers[name]);
  response.end(JSON.stringify([method, url, sent, body]).replace(/-{24}\\w{16}/g, "BOUNDARY"));
});
server.listen(0, "127.0.0.1", () => require("node:worker_threads").parentPort.postMessage(server.address().port));`;

let server;
let origin;
beforeAll(async () => {
  server = new Worker(SERVER, { eval: true });
  origin = `http://127.0.0.1:${await once(server, "message")}`;
});
afterAll(() => server.terminate());

const trial = (args) => ({
  run: `curl -s ${args}`,
  env: { U: origin },
  urls: [origin],
  stdin: "from\nstdin\n",
  files: { "f.txt": "é &\n" },
});

test.each([
  "$U/a?b=c $U/d",
  "-X DELETE -H 'X-Key: k' -H 'Accept: x' -e here -b a=1 -u me:pw $U",
  "-d a=1 -d @- --data-raw @x --data-binary @f.txt --data-urlencode 'q=a b&é' --data-urlencode n@f.txt $U",
  "-G -d a=1 --data-urlencode b=c $U/?x",
  "--json '{}' --url $U",
  "-F a=1 -F b=@f.txt -F 'c=<f.txt' -F 'd=x;type=a/b' $U",
  "-T f.txt $U/up/",
  "-o out -w '%{http_code} %{size_download} %{content_type}\\n' $U/404",
  "-O $U/name",
  "-f -w '%{http_code}' -o out $U/500",
  "--fail-with-body $U/403",
  "-d a $U/302",
  "-L -d a -w ' %{num_redirects} %{url_effective}' $U/302",
  "-L -d a $U/307",
  "-L --max-redirs 0 $U/301",
  "-m 0.2 -w '%{http_code}' $U/never",
  "'http://a b'",
  "",
])("curl %s does what the real curl does", (args) => expectSame(trial(args)));

test("curl names the options that it lacks, and warns that it cannot show headers as they were sent", async () => {
  expect((await ours(trial("--unix-socket s $U"))).missing).toEqual(["curl --unix-socket"]);
  expect(await ours(trial("-I $U"))).toMatchObject({
    stdout: expect.stringMatching(/^HTTP\/1.1 200 OK\r\n.*content-type: text\/plain\r\n/s),
    warnings: [expect.stringContaining("response headers")],
  });
});
