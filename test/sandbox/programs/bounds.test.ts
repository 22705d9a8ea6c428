import { expect, test } from "vitest";
import { expectSame, ours } from "../compare.js";

const limits = { memoryBytes: 2 << 20, fileBytes: 1 << 20 };

test.each([
  "yes | sort",
  "yes | tac",
  "yes | tail -n 99999999",
  "yes | column -t",
  "cut -c1 /dev/zero",
  "diff <(yes) <(yes)",
  "echo a | nl -w 999999999",
  "echo a | tr a '[b*999999999]'",
  "seq -f %999999999f 1",
  "stat -c %999999999n .",
  "find . -printf %999999999p",
  "yes '{}' | jq -s length",
  "jq -n 'def f: [range(20000)] as $kept | f; f'",
  "jq -n 'def f: [range(20000), f]; f'",
  "jq -n 'def f: (\"x\" * 500000) | f, .; f'",
])("%s is stopped at the memory limit", async (run) => {
  expect((await ours({ run, limits })).failure?.message).toMatch(/memory limit/);
});

test.each([
  "cat",
  "cut -c1",
  "tr y n",
  "nl",
  "rev",
  "fold",
  "base64",
  "od -v",
  "paste - -",
  "tail -n +2",
  "tee",
  "jq -R .",
  "xargs -n 9",
])("%s streams, and ends when its reader does", (filter) =>
  expectSame({ run: `yes | ${filter} 2>/dev/null | head -n 1; echo "\${PIPESTATUS[@]}"` }),
);

test("more data than the memory limit can pass through, if none of it is kept", async () => {
  const run = `seq 500000 | uniq | tail -n 1; seq -f '"%0999g"' 3000 | jq -c '[., .]' | wc -l`;
  expect(await ours({ run, limits })).toMatchObject({ stdout: "500000\n3000\n", failure: undefined });
});

test.each(["seq inf", "yes", "wc /dev/zero", "md5sum /dev/zero", "jq -n 'repeat(1)'"])(
  "timeout can end %s",
  async (command) => {
    expect(await ours({ run: `timeout 0.05 ${command} >/dev/null` })).toMatchObject({
      status: 124,
      failure: undefined,
    });
  },
);
