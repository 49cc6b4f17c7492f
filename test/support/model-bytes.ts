/** What a model reads of a tool list: names, descriptions and input schemas, hidden tools included. */
export function modelBytesOf(tools) {
  const read = tools.map(({ name, description, inputSchema }) => ({
    name,
    description,
    inputSchema,
  }));
  return new TextEncoder().encode(JSON.stringify(read)).byteLength;
}
