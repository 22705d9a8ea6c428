import { afterEach, expect, test, vi } from "vitest";
import { expectSame, ours } from "../compare.js";

const limits = { memoryBytes: 4 << 20, fileBytes: 16 << 20 };
const awk = (body: string) => ["awk", `BEGIN { ${body} }`];

afterEach(() => vi.restoreAllMocks());

test.each([
  [awk("while (1);")],
  [awk('s = sprintf("%99999s", ""); while (1) n += gsub(/ /, " ", s)')],
  [awk("for (i = 0; i < 9999; i++) a[i]; while (1) for (k in a) break")],
  [["sed", ":a;ba"]],
  [["sed", "G;D"]],
  [["grep", "-E", "^(a*)*(a*)*\\1\\2b?c$"]],
  [["grep", "-P", "^(?=(a|a)*c)"]],
])("%j is stopped while the clock stands still", async (run) => {
  vi.spyOn(performance, "now").mockReturnValue(0);
  expect((await ours({ run, stdin: `${"a".repeat(300)}!c\n`, timeoutMs: 30 })).failure?.kind).toBe("timeout");
});

test.each([
  [awk("while (1) a[n++]")],
  [awk('s = "a"; while (1) s = s s')],
  [awk('s = sprintf("%9999s", ""); while (1) a[n++] = s n')],
  [awk('s = "a"; while (1) gsub(/a/, "&&&&&&&&", s)')],
  [awk('printf "%999999999d", 1')],
  [awk("$999999999 = 1")],
  [awk('split(sprintf("%999999s", ""), a, "")')],
  [["awk", "function f(n) { return f(n + 1) } BEGIN { f(0) }"]],
  [["awk", "1", "/dev/zero"]],
  [["sed", ":a;H;G;ba"]],
  [["sed", ":a;s/.*/&&&&/;ba"]],
  [["sed", ":a\na text\nba"]],
  [["grep", "-a", "x", "/dev/zero"]],
])("%j is stopped by the memory limit", async (run) => {
  expect((await ours({ run, stdin: "a\n", limits })).failure?.message).toBe("exceeded the memory limit of 4 MiB");
});

test("what awk has let go of does not count against its memory", async () => {
  const run = awk(
    's = sprintf("%999s", ""); for (i = 0; i < 20000; i++) { a[i] = s i; delete a[i - 9] } print length(a)',
  );
  expect(await ours({ run, limits })).toMatchObject({ status: 0, stdout: "9\n" });
});

test.each([
  [["awk", "{ all = all $0 } END { print length(all) - 2 * NR }"], "3\n"],
  [["sed", "-n", "H;${x;s/.*\\n//p}"], "rm -r\n"],
])("%j takes an input of many lines", async (run, stdout) => {
  expect(await ours({ run, stdin: `${"ab\n".repeat(200_000)}rm -r\n` })).toMatchObject({ status: 0, stdout });
});

test.each([
  "awk 'BEGIN { while (1) print n++ }' | grep 7 | sed 's/7/x/; 3q'",
  "while :; do echo y; done | sed p | grep -m2 y | awk 1",
  "timeout 0.1 awk 'BEGIN { while (1); }'; echo $?",
  "seq 5 > f; { grep -m1 2; sed 1q; cat; } < f",
  "set -o pipefail; seq 99999 | grep 1 > /dev/null; echo $?; seq 999999 | grep -q 1; echo $?",
  "echo a > f; grep a f >> f; echo $?",
  "sed --version | grep -q 'GNU sed'",
])("%s", (run) => expectSame({ run }));
