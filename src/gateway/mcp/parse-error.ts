/** The JSON-RPC response to a message that is not JSON. */
export const parseError = (message: string) => ({ jsonrpc: "2.0", id: null, error: { code: -32700, message } });
