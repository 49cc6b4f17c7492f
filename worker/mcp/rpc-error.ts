/** An HTTP refusal in the form that MCP clients show to their users. */
export function rpcError(
  status: number,
  message: string,
  headers?: Record<string, string>,
): Response {
  const code = status === 404 ? -32001 : -32000;
  return Response.json({ jsonrpc: "2.0", id: null, error: { code, message } }, { status, headers });
}

export function sessionNotFound(): Response {
  return rpcError(404, "Session not found. Send initialize to start a new one.");
}

export function noEventStream(): Response {
  const message =
    "This endpoint has no standing event stream. Connect an MCP client, which will POST.";
  return rpcError(405, message, { Allow: "POST, DELETE" });
}
