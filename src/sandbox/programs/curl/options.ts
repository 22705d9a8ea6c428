import type { Bytes } from "../../system/bytes.js";
import { defineOptions } from "../../system/options.js";
import { fail } from "../gnu/messages.js";

/** Reads curl's command line. */
export const parseCurl = defineOptions({
  options: {
    method: "-X --request =",
    header: "-H --header =",
    data: "-d --data --data-ascii =",
    rawData: "--data-raw =",
    binaryData: "--data-binary =",
    encodedData: "--data-urlencode =",
    json: "--json =",
    form: "-F --form =",
    formText: "--form-string =",
    upload: "-T --upload-file =",
    get: "-G --get",
    head: "-I --head",
    user: "-u --user =",
    bearer: "--oauth2-bearer =",
    agent: "-A --user-agent =",
    referer: "-e --referer =",
    cookie: "-b --cookie =",
    url: "--url =",
    noGlobs: "-g --globoff",
    follow: "-L --location",
    maxRedirects: "--max-redirs =",
    maxTime: "-m --max-time =",
    connectTime: "--connect-timeout =",
    retries: "--retry =",
    retryDelay: "--retry-delay =",
    insecure: "-k --insecure",
    output: "-o --output =",
    remoteName: "-O --remote-name",
    headerFile: "-D --dump-header =",
    include: "-i --include",
    writeOut: "-w --write-out =",
    fail: "-f --fail",
    failWithBody: "--fail-with-body",
    silent: "-s --silent",
    showError: "-S --show-error",
    verbose: "-v --verbose",
    ignored: "-q -N --disable --no-buffer --no-progress-meter --compressed",
  },
  lacking: "-0 -1 -2 -3 -4 -6 -a -B -c -C -E -h -j -J -K -l -M -n -p -P -Q -r -R -t -U -V -x -y -Y -z -Z -# -:",
  usageStatus: 2,
});

/** A command line of curl, parsed. */
export type CurlCommand = ReturnType<typeof parseCurl>;

/** Ends a transfer with one of curl's exit codes. */
export function failTransfer(code: number, message: Bytes): never {
  fail(`(${code}) ${message}`, code);
}
