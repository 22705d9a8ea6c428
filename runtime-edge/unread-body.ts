const MAX_BYTES = 64 * 1024 * 1024;
const MAX_WAIT_MS = 2000;

/**
 * Reads and drops what is left of a request's body, within bounds. workerd resets a connection whose request was
 * answered unread, and a caller that is still sending then sees a network error in place of its 401 or 413.
 */
export async function discardUnreadBody({ body, headers }: Request): Promise<void> {
  if (!body || body.locked || Number(headers.get("content-length")) > MAX_BYTES) return;
  const reader = body.getReader();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, MAX_WAIT_MS);
  });
  const drain = async () => {
    for (let size = 0; size <= MAX_BYTES; ) {
      const { value } = await reader.read();
      if (!value) return;
      size += value.length;
    }
  };
  // A caller that hung up fails the read, and has no use for an answer either way.
  await Promise.race([drain().catch(() => {}), late]);
  clearTimeout(timer);
}
